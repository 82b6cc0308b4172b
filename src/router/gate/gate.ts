import { preview } from '../../logger.js';
import type { CallArguments } from '../../tools/parse-arguments.js';
import { mayRun, type RegisteredTool, tiersOf } from '../../tools/registry.js';
import { humanise } from '../../tools/render.js';
import { describeProblems } from '../../tools/schema.js';
import { type CallError, INVALID_FIELDS } from '../../tools/tool-call.js';
import { Deadline } from '../deadline.js';
import type { Scope } from '../scope.js';
import { type CallEnd, refused, reportCall } from './call-end.js';
import { failureOf, runHandler } from './run-handler.js';

export interface GateCall {
  id: string;
  name: string;
  /** Undefined when the caller has no tool of that name. */
  tool: RegisteredTool | undefined;
  /** What a caller of an unknown tool is told to choose from. */
  choices(): readonly string[];
  arguments: CallArguments;
  /** Cancels the call. The tool's own time limit runs within it. */
  deadline: Deadline;
  /** `granted`: the user approved this very call. `guessed`: no model chose it, so a side effect must wait. */
  approval?: 'granted' | 'guessed';
  /** May refuse the call once its arguments have passed. `args` are as its handler would take them. */
  veto?(args: unknown): CallEnd | undefined;
  /** A call ahead of it is in the way: it is checked, but does not start. */
  held?: boolean;
  /** Must resolve before a tool that is not `readOnly` starts. If it rejects, so does `passGate`. */
  writeAhead(): Promise<unknown>;
  onStart?(): void;
}

/** `held`: only its place in the order kept the call from running. */
export type GateResult = CallEnd | 'awaiting_approval' | 'held';

const MAX_NAMES_LISTED = 50;

/** The one way that a tool runs, by any route: exists, allowed, arguments, approval, rate limit, timeout, result. */
export async function passGate(call: GateCall, scope: Scope): Promise<GateResult> {
  const { id, name, tool } = call;
  const timeoutMs = tool?.definition.timeoutMs ?? scope.services.settings.TOOL_TIMEOUT_MS;
  const deadline = new Deadline(timeoutMs, call.deadline);
  try {
    const result = tool ? await admitAndRun(tool, call, deadline, scope) : unknownTool(call);
    if (result === 'awaiting_approval')
      scope.ledger.log.info('Tool call awaits approval', { tool: name, callId: id });
    else if (result !== 'held')
      reportCall({ id, name, arguments: call.arguments.value, isKnown: Boolean(tool) }, result, scope.ledger);
    return result;
  } finally {
    deadline.clear();
  }
}

async function admitAndRun(
  tool: RegisteredTool,
  call: GateCall,
  deadline: Deadline,
  scope: Scope,
): Promise<GateResult> {
  const label = () => `"${humanise(tool.name)}"`;
  if (!mayRun(scope.user, tool)) {
    return refused('forbidden', `${label()} is a ${tiersOf(tool)} feature, and is not part of this plan.`);
  }
  if (call.approval === 'guessed' && tool.definition.needsModel) {
    return refused('forbidden', `I cannot run ${label()} without a model, and none is available right now.`);
  }
  if (call.arguments.problem) return refused('invalid_arguments', call.arguments.problem);

  // A schema's refinements and `needsApproval` are the tool's own code, and can throw or hang like it.
  const verdict = await deadline
    .race(judge(tool, call.arguments.value, call, scope))
    .catch((thrown): Verdict => ({ error: failureOf(thrown, { tool, deadline, started: false }, scope) }));
  if ('error' in verdict) return refused(verdict.error.code, verdict.error.message);
  const vetoed = call.veto?.(verdict.args);
  if (vetoed) return vetoed;
  if (verdict.mustWait) return 'awaiting_approval';
  if (call.held) return 'held';

  const { settings, limits } = scope.services;
  const limit = tool.definition.rateLimit ?? { calls: settings.TOOL_RATE_LIMIT_PER_MINUTE, perSeconds: 60 };
  const retryAfterSeconds = scope.rehearsal
    ? 0
    : await limits.take(`tool:${tool.name}`, scope.user.id, limit);
  if (retryAfterSeconds > 0) {
    const message = `${label()} has been used too often. Try again in ${retryAfterSeconds} seconds.`;
    return { ...refused('rate_limited', message), retryAfterSeconds };
  }

  if (!tool.definition.readOnly && !deadline.aborted) await call.writeAhead();
  if (deadline.aborted) {
    const { code, message } = failureOf(deadline.reason, { tool, deadline, started: false }, scope);
    return refused(code, message);
  }
  call.onStart?.();
  return runHandler({ tool, args: verdict.args, callId: call.id, deadline }, scope);
}

type Verdict = { error: CallError } | { args: unknown; mustWait: boolean };

async function judge(
  tool: RegisteredTool,
  args: unknown,
  call: GateCall,
  { user, rehearsal }: Scope,
): Promise<Verdict> {
  // A copy, so that a handler that changes its arguments does not change the record of them.
  const checked = await tool.parameters.check(JSON.parse(JSON.stringify(args)));
  if (!checked.ok) {
    return {
      error: {
        code: 'invalid_arguments',
        message: INVALID_FIELDS + describeProblems(checked.problems),
      },
    };
  }
  const { needsApproval = false, readOnly } = tool.definition;
  if (call.approval === 'granted' || rehearsal) return { args: checked.value, mustWait: false };
  if (call.approval === 'guessed' && !readOnly) return { args: checked.value, mustWait: true };
  const mustWait =
    typeof needsApproval === 'function' ? await needsApproval(checked.value, user) : needsApproval;
  return { args: checked.value, mustWait: Boolean(mustWait) };
}

function unknownTool({ name, choices }: GateCall): CallEnd {
  const names = choices();
  const list = names.slice(0, MAX_NAMES_LISTED).join(', ') + (names.length > MAX_NAMES_LISTED ? ', …' : '');
  const choice = names.length > 0 ? `The tools are: ${list}.` : 'No tools are available.';
  return refused('unknown_tool', `There is no tool named ${JSON.stringify(preview(name))}. ${choice}`);
}
