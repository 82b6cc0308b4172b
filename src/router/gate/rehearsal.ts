import type { Tool } from '../../tools/tool.js';

/** Tries a turn's routing without its consequences: no side effect, no wait for approval, no tool rate limit. */
export interface Rehearsal {
  /** Hears of each call that passed the gate. `args` are as its handler takes them, with defaults. */
  onAdmitted(callId: string, args: unknown): void;
  /** Names of tools that do not run although they are `readOnly`. */
  skipped: ReadonlySet<string>;
}

export function runsInRehearsal({ name, readOnly, needsApproval }: Tool, { skipped }: Rehearsal): boolean {
  return readOnly === true && !needsApproval && !skipped.has(name);
}
