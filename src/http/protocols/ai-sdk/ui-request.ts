import { z } from 'zod';
import { RequestError } from '../../../errors.js';
import { type CallerContext, type ChatRequest, timeZoneSchema } from '../../../router/chat-request.js';
import { decodeReference, sharedConversation } from '../call-reference.js';
import { type HistoryEntry, readCallerHistory } from '../caller-history.js';
import { fileAt, textOfParts } from '../content-parts.js';

const part = z.object({
  type: z.string().describe('`text`, `file`, `step-start`, `tool-NAME` and `dynamic-tool` are read.'),
  text: z.string().optional(),
  url: z.string().optional().describe('Of a file: a `data:` URL. No other is fetched.'),
  mediaType: z.string().optional(),
  filename: z.string().nullish(),
  toolName: z.string().optional(),
  toolCallId: z.string().optional(),
  state: z.string().optional(),
  input: z.unknown().optional(),
  output: z.unknown().optional(),
  preliminary: z.boolean().optional().describe('The output is progress, not a result.'),
  errorText: z.string().optional(),
  approval: z.object({ id: z.string(), approved: z.boolean().optional() }).optional(),
});

const message = z.object({
  id: z.string().optional(),
  role: z.enum(['system', 'user', 'assistant']),
  parts: z.array(part),
});

export const uiRequestSchema = z.object({
  messages: z.array(message).min(1),
  messageId: z.string().nullish().describe('The assistant message to continue. Default: the last message.'),
  timeZone: timeZoneSchema,
});

type Part = z.output<typeof part>;
type UiMessage = z.output<typeof message>;

/** The assistant message that a request continues, as the client has it. */
export interface Continued {
  /** The ids of its calls that have ended, and of those that have not. */
  ended: string[];
  waiting: string[];
}

export interface UiTurn {
  body: ChatRequest;
  caller: CallerContext;
  continued: Continued | undefined;
}

export function turnOf(
  { messages, messageId, timeZone }: z.output<typeof uiRequestSchema>,
  maxBytes: number,
): UiTurn {
  // A user can answer an approval after later messages. The reply then goes into the message that asked.
  const asking = messages.findIndex(
    ({ id, role, parts }) => id === messageId && role === 'assistant' && parts.some(isAnswered),
  );
  const upToTurn = messageId && asking !== -1 ? messages.slice(0, asking + 1) : messages;
  const entries = upToTurn.flatMap(entriesOf);
  // The router cuts each result, once its tool's `forModel` has seen it whole.
  const limits = { MAX_TOOL_RESULT_CHARS: Number.POSITIVE_INFINITY, MAX_ATTACHMENT_BYTES: maxBytes };
  const { message, attachments, history, files, progress, instructions } = readCallerHistory(entries, limits);

  const last = upToTurn.at(-1);
  const calls = last?.role === 'assistant' ? last.parts.filter(isCall) : undefined;
  const idsOf = (parts: Part[]) => parts.flatMap(({ toolCallId }) => toolCallId ?? []);
  const continued = calls && {
    ended: idsOf(calls.filter(({ state, preliminary }) => state?.startsWith('output-') && !preliminary)),
    waiting: idsOf(calls.filter(({ state }) => state?.startsWith('approval-'))),
  };
  const answered = calls?.filter(isAnswered) ?? [];
  return answered.length > 0
    ? {
        body: { ...approvalsOf(answered), timeZone, stream: true },
        caller: { history, files, resent: attachments, instructions, hasWholeResults: true },
        continued,
      }
    : {
        body: { message, attachments, timeZone, stream: true },
        caller: { history, files, instructions, progress, hasWholeResults: true },
        continued,
      };
}

const isCall = ({ type }: Part) => type === 'dynamic-tool' || type.startsWith('tool-');
const isAnswered = ({ state }: Part) => state === 'approval-responded';

/** Only the approval's id and its yes or no are read. The tool and its arguments are the stored turn's. */
function approvalsOf(parts: Part[]): Pick<ChatRequest, 'conversationId' | 'approvals'> {
  const references = parts.map(({ approval }) => decodeReference(approval?.id ?? ''));
  const conversationId = sharedConversation(references);
  if (!conversationId)
    throw new RequestError('no_pending_approval', 'This server did not ask for that approval.');
  const approvals = parts.map(({ approval }, index) => ({
    toolCallId: references[index]?.callId ?? '',
    approved: approval?.approved === true,
  }));
  return { conversationId, approvals };
}

function entriesOf({ role, parts }: UiMessage): HistoryEntry[] {
  if (role === 'assistant') return stepsOf(parts).flatMap(stepEntries);
  const files = parts.flatMap(({ type, url, mediaType, filename }) =>
    type === 'file' ? fileAt(url, mediaType, filename) : [],
  );
  return [{ role, text: textOfParts(parts), files }];
}

/** One UI message holds a whole turn. A model's reply ends at a step's end, or where text follows a call. */
function stepsOf(parts: Part[]): Part[][] {
  const steps: Part[][] = [[]];
  let hasCall = false;
  for (const each of parts) {
    if (each.type === 'step-start' || (each.type === 'text' && hasCall)) {
      steps.push([]);
      hasCall = false;
    }
    hasCall ||= isCall(each);
    steps.at(-1)?.push(each);
  }
  return steps;
}

function stepEntries(parts: Part[]): HistoryEntry[] {
  const calls = parts.filter(isCall).map((call, index) => ({
    id: String(index),
    name: call.toolName ?? call.type.slice('tool-'.length),
    arguments: JSON.stringify(call.input ?? {}),
    content: JSON.stringify(resultOf(call)),
  }));
  const results = calls.map(({ id, content }) => ({ role: 'tool' as const, callId: id, content }));
  return [{ role: 'assistant', text: textOfParts(parts).trim(), calls }, ...results];
}

function resultOf({ state, output, preliminary, errorText, approval }: Part): unknown {
  if (state === 'output-available' && !preliminary) return output ?? null;
  if (state === 'output-error') return { error: { code: 'tool_failed', message: errorText } };
  if (state === 'output-denied' || (approval && !approval.approved))
    return { error: { code: 'denied', message: 'The user did not approve this call, so it did not run.' } };
  return { error: { code: 'interrupted', message: 'This call gave no result. It may or may not have run.' } };
}
