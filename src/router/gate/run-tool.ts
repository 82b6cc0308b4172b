import { withFields } from '../../logger.js';
import type { Warning } from '../../models/model.js';
import { checkArguments } from '../../tools/parse-arguments.js';
import { renderOutcome } from '../../tools/render.js';
import type { User } from '../../tools/tool.js';
import { newCallId, type ToolCallRecord } from '../../tools/tool-call.js';
import type { Usage } from '../answer.js';
import { Ledger } from '../observe/ledger.js';
import type { Services } from '../services.js';
import { recordOf } from './call-end.js';
import { DirectJournal } from './direct-journal.js';
import { passGate } from './gate.js';

export interface RunToolOptions {
  user: User;
  signal?: AbortSignal;
  requestId?: string;
  /** Skips the wait for approval. Only for an operator who has given it, never for a remote caller. */
  approved?: boolean;
  /** Records a side effect ahead of its start, in place of the database. If it rejects, the tool does not start. */
  writeAhead?(): Promise<void>;
  /** Leaves the call out of the analytics, where a database in memory would grow with every call. */
  uncounted?: boolean;
}

export interface ToolRun {
  /** `awaiting_approval` means that it did not run: there is no turn to approve it in. */
  record: ToolCallRecord;
  ran: boolean;
  /** With `rate_limited`. */
  retryAfterSeconds?: number;
  usage: Usage;
  warnings: Warning[];
  /** The outcome as a reply to a person. */
  render(): string;
}

/** One call outside a turn, through the gate. */
export async function runTool(
  name: string,
  args: unknown,
  options: RunToolOptions,
  services: Services,
): Promise<ToolRun> {
  const { user, signal, requestId } = options;
  const { store, monitor } = services;
  const catalogue = services.tools.current();
  const ledger = new Ledger({
    log: withFields(services.log, { requestId }),
    origin: Date.now(),
    span: undefined,
    monitor,
  });
  const id = newCallId();
  const journal = new DirectJournal(store, user, { id, name });

  const { end, arguments: mended } = await passGate(
    {
      id,
      name,
      arguments: checkArguments(args),
      signal,
      approval: options.approved ? 'granted' : undefined,
      async writeAhead() {
        if (options.writeAhead) return options.writeAhead();
        await journal.writeAhead();
        ledger.log.info('Side effect written ahead', {
          tool: name,
          callId: id,
          turnId: journal.identity.turnId,
        });
      },
    },
    {
      services,
      user,
      ledger,
      modelsUntil: Number.POSITIVE_INFINITY,
      failedModels: new Set(),
      findTool: (wanted) => catalogue.registry.get(wanted),
      toolNames: () => catalogue.allowedFor(user).map((tool) => tool.name),
    },
  );
  if (!end)
    ledger.noteCall({
      at: Date.now(),
      tool: name,
      ran: false,
      errorCode: 'approval_required',
      durationMs: 0,
    });
  // Failing now would invite the caller to repeat a call that has run. The store logs the cause.
  await journal
    .commit(end, options.uncounted ? [] : ledger.callFacts)
    .catch(() => ledger.log.error('A tool call was not counted', { callId: id }));

  return {
    record: recordOf({ id, name, round: 1, arguments: mended }, end),
    ran: end?.ran ?? false,
    retryAfterSeconds: end?.retryAfterSeconds,
    usage: ledger.usage,
    warnings: ledger.warnings,
    render: () =>
      end
        ? renderOutcome(name, catalogue.registry.get(name)?.definition, end.outcome)
        : `${name} needs the user's approval, which can be given only in a chat.`,
  };
}
