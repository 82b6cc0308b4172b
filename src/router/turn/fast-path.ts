import { SURE } from '../../embedded/embedded-router.js';
import type { ToolCall } from '../../models/message.js';
import { mendValue } from '../../tools/mend-value.js';
import { parseArguments } from '../../tools/parse-arguments.js';
import { mayRun } from '../../tools/registry.js';
import { toJsonValue } from '../../tools/to-json-value.js';
import { newCallId } from '../../tools/tool-call.js';
import { slotsOf } from '../history/progress.js';
import { isProvider, providerRungs, type Served } from '../ladder.js';
import { errorFields } from '../observe/error-fields.js';
import { fixedReplyOf } from './local-answer.js';
import type { Turn } from './turn.js';

/** With `FAST_PATH=on`, the first round without a model, when the embedded router is sure of it. */
export async function takeFastPath(turn: Turn): Promise<Served | undefined> {
  // A model explains a failure better than a template, so it takes the turn back.
  if (turn.fastPath === 'taken' && slotsOf(turn.progress).some(({ record }) => record.error))
    turn.fastPath = 'passed';
  if (turn.services.settings.FAST_PATH !== 'on' || !isCandidate(turn)) return undefined;
  const calls = await sureCalls(turn);
  turn.fastPath = calls ? 'taken' : 'passed';
  return calls && { message: { role: 'assistant', text: '', calls }, finish: 'done', servedBy: 'local' };
}

/** With `FAST_PATH=shadow`, notes whether the fast path would have fired and chosen as the model did. */
export async function shadowFastPath(turn: Turn, served: Served): Promise<void> {
  if (turn.services.settings.FAST_PATH !== 'shadow' || !isProvider(served) || !isCandidate(turn)) return;
  const guessed = await sureCalls(turn);
  turn.fastPath = 'passed';
  if (!guessed) return;
  const describe = async (calls: ToolCall[]) =>
    (await Promise.all(calls.map((call) => gist(call, turn)))).sort().join();
  try {
    const [ours, theirs] = await turn.deadline.race(
      Promise.all([describe(guessed), describe(served.message.calls)]),
    );
    turn.fastPath = ours === theirs ? 'agreed' : 'disagreed';
  } catch {
    // A schema that throws is the gate's to report. Shadowing changes no answer.
    turn.fastPath = 'disagreed';
  }
}

function isCandidate({ round, opened: { request, progress }, caller, services }: Turn): boolean {
  const plain = (request.toolChoice ?? 'auto') === 'auto' && !request.responseSchema;
  const ours = !caller?.tools?.length && !caller?.instructions && progress.opening.length === 1;
  return round === 1 && plain && ours && providerRungs(services.providers).length > 0;
}

async function sureCalls(turn: Turn): Promise<ToolCall[] | undefined> {
  try {
    if (fixedReplyOf(turn)) return undefined;
    const { embedded } = turn.opened.catalogue;
    const { calls } = await embedded.predict(
      {
        messages: turn.messages(),
        toolChoice: 'auto',
        accessTo: (tool) => (mayRun(turn.user, tool) ? 'allowed' : 'locked'),
      },
      SURE,
    );
    const tools = calls.map(({ name }) => turn.findTool(name)?.definition);
    if (
      !tools.length ||
      !tools.every((tool) => tool?.readOnly && tool.render && !tool.needsApproval && !tool.needsModel)
    )
      return undefined;
    return calls.map((call) => ({
      id: newCallId(),
      name: call.name,
      arguments: JSON.stringify(call.arguments),
    }));
  } catch (error) {
    turn.ledger.log.error('The embedded router failed', errorFields(error));
    return undefined;
  }
}

/** A call as its handler would get it, less differences of key order, letter case, spacing and final stops. */
async function gist({ name, arguments: text }: ToolCall, turn: Turn): Promise<string> {
  const schema = turn.findTool(name)?.parameters;
  const parsed = parseArguments(text);
  const checked = schema && parsed.ok ? await schema.check(mendValue(parsed.value, schema.json)) : undefined;
  return name + JSON.stringify(checked?.ok ? toJsonValue(checked.value) : text, loosely);
}

function loosely(_key: string, value: unknown): unknown {
  if (typeof value === 'string')
    return value.toLowerCase().trim().split(/\s+/).join(' ').replace(/[.!]$/, '');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
