import type { Command } from 'commander';

/** A command's flags and help. `run` resolves to the exit code, and loads heavy code only when called. */
export interface CliCommand {
  define(program: Command): Command;
  /** Gets the command's arguments, then its flags. */
  run(...input: never[]): Promise<number>;
}

export const ASSISTANT_FLAG = [
  '--assistant <file>',
  'an assistant module, .js or .ts (default: ASSISTANT, else the dating assistant)',
] as const;
