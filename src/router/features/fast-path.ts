import { SURE } from '../../embedded/embedded-router.js';
import { errorFields } from '../../logger.js';
import type { ToolCall } from '../../models/message.js';
import { UNSURE } from '../../store/store.js';
import { mendArguments, parseArguments } from '../../tools/parse-arguments.js';
import { toJsonValue } from '../../tools/to-json-value.js';
import { callsOf } from '../history/transcript.js';
import { isProvider, type Served } from '../ladder.js';
import type { Toolbox } from '../toolbox.js';
import { answerLocally, canBeGuessed, fixedReplyOf, predict } from '../turn/local-answer.js';
import type { Turn } from '../turn/open-turn.js';
import type { Feature, Question } from '../turn/question.js';

/** Answers without a model when the embedded router is sure, or in shadow only notes whether it would have been right. */
export function fastPath(turn: Turn): Feature | undefined {
  const { FAST_PATH } = turn.scope.services.settings;
  if (FAST_PATH === 'off' || !isCandidate(turn)) return undefined;
  return FAST_PATH === 'on' ? inUse(turn) : inShadow(turn);
}

function isCandidate({ request, message, start, caller, earlier, files, scope }: Turn): boolean {
  const plain = (request.toolChoice ?? 'auto') === 'auto' && !request.responseSchema;
  const ours = !caller?.tools?.length && !caller?.instructions && start.opening.length === 1;
  return !earlier && plain && ours && !files.exist && canBeGuessed(message) && scope.ladder.rungs.length > 0;
}

function inUse(turn: Turn): Feature {
  let isTaken = false;
  return {
    async beforeModel(question) {
      const guess = question.round === 1 ? await sureGuess(turn, question) : undefined;
      // A model explains a failure better than a template, so it takes the turn back.
      isTaken =
        Boolean(guess) || (isTaken && !callsOf(question.transcript).some(({ record }) => record.error));
      turn.scope.ledger.noteFastPath(isTaken ? 'taken' : UNSURE);
      if (!isTaken) return question;
      return { ...question, answer: guess ?? (await answerLocally(turn, question, { mayGuess: true })) };
    },
  };
}

function inShadow(turn: Turn): Feature {
  const { ledger, deadline } = turn.scope;
  const describe = async ({ message }: Served) =>
    (await Promise.all(message.calls.map((call) => gist(call, turn.tools)))).sort().join();
  return {
    async afterModel(question, served) {
      if (question.round > 1 || !isProvider(served)) return;
      const guess = await sureGuess(turn, question);
      if (!guess) return ledger.noteFastPath(UNSURE);
      const agreed = await deadline.race(Promise.all([describe(guess), describe(served)])).then(
        ([ours, theirs]) => ours === theirs,
        // A schema that throws is the gate's to report. Shadowing changes no answer.
        () => false,
      );
      ledger.noteFastPath(agreed ? 'agreed' : 'disagreed');
    },
  };
}

/** Only calls that do no harm if they are wrong, and whose results need no model to be told. */
async function sureGuess(turn: Turn, question: Question): Promise<Served | undefined> {
  try {
    if (fixedReplyOf(turn, question)) return undefined;
    const guess = await predict(turn, question, SURE);
    const tools = guess.message.calls.map(({ name }) => turn.tools.find(name)?.definition);
    const isSafe = tools.every(
      (tool) => tool?.readOnly && tool.render && !tool.needsApproval && !tool.needsModel,
    );
    return tools.length > 0 && isSafe ? guess : undefined;
  } catch (error) {
    turn.scope.ledger.log.error('The embedded router failed', errorFields(error));
    return undefined;
  }
}

/** A call as its handler would get it, less differences of key order, letter case, spacing and final stops. */
async function gist({ name, arguments: text }: ToolCall, tools: Toolbox): Promise<string> {
  const schema = tools.find(name)?.parameters;
  const { value, problem } = mendArguments(parseArguments(text), schema?.json);
  const checked = problem ? undefined : await schema?.check(value);
  return name + JSON.stringify(checked?.ok ? toJsonValue(checked.value) : text, loosely);
}

function loosely(_key: string, value: unknown): unknown {
  if (typeof value === 'string')
    return value.toLowerCase().trim().split(/\s+/).join(' ').replace(/[.!]$/, '');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
