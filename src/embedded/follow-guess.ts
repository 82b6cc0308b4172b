import type { Call } from '../learning/example.js';
import { valuesOf } from './arguments/slots.js';
import type { Exchange } from './exchanges.js';
import { type Intent, missingFrom } from './intent.js';
import { type Interpretation, type Interpreter, interpret } from './interpret.js';

/** A second request starts at one of these. */
const MAY_GO_ON = /\b(and|then|after|afterwards|once)\b|[.,;?!\n]\s*\S/i;

/** Takes the learner's calls for the last exchange's intents. The rules add only what it cannot guess. */
export function followGuess(
  interpreter: Interpreter,
  exchanges: readonly Exchange[],
  guess: readonly Call[],
): Interpretation {
  const exchange = exchanges.at(-1);
  const intents = guess.flatMap(({ name, arguments: guessed }): Intent | [] => {
    const skill = interpreter.knowledge.skills.get(name);
    return skill ? { skill, guessed, values: valuesOf(skill.slots, guessed), tokens: [] } : [];
  });
  if (exchange?.calls.length) return { intents: withChain(interpreter, exchange, intents), tokens: [] };
  return intents.length > 0 ? { intents, tokens: [] } : openRequests(interpreter, exchanges);
}

/** The learner knows a turn's first round only. Later ones follow from "and then check it". */
function withChain(interpreter: Interpreter, exchange: Exchange, guessed: Intent[]): Intent[] {
  if (!MAY_GO_ON.test(exchange.text)) return guessed;
  const intents = [...guessed];
  const isGuessed = ({ skill }: Intent) => guessed.some((intent) => intent.skill === skill);
  for (const intent of interpret(interpreter, [exchange]).intents) {
    const after = intents.find(({ skill }) => skill === intent.after?.skill);
    if (after && !isGuessed(intent)) intents.push({ ...intent, after });
  }
  return intents;
}

/** With no call due, all that the rules may find is a request that still lacks something. */
function openRequests(interpreter: Interpreter, exchanges: readonly Exchange[]): Interpretation {
  const lastCalled = exchanges.findLastIndex(({ calls }) => calls.length > 0);
  const { intents, tokens } = interpret(interpreter, exchanges.slice(Math.max(lastCalled, 0)));
  return { intents: intents.filter((intent) => !intent.after && missingFrom(intent).length > 0), tokens };
}
