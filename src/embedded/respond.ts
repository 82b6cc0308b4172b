import { isDeepStrictEqual } from 'node:util';
import type { Call } from '../learning/example.js';
import type { ToolChoice } from '../models/model.js';
import { humanise } from '../tools/render.js';
import { isUsersDenial } from '../tools/tool-call.js';
import { agrees, NOTHING_DONE, opensWithAgreement, saysYes } from './agreement.js';
import { argumentsOf } from './arguments/slots.js';
import { carryOver } from './carry-over.js';
import type { Exchange, PastCall } from './exchanges.js';
import { followGuess } from './follow-guess.js';
import { type Intent, isHeldBack, missingFrom, unclearIn } from './intent.js';
import { forceIntent, type Interpretation, type Interpreter, interpret } from './interpret.js';
import {
  askFor,
  tellAbilities,
  tellNeedsModel,
  tellNotActed,
  tellResults,
  tellTier,
  tellUnapproved,
  tellUndone,
} from './replies.js';
import { needsModel, type Skill } from './skill.js';
import { ABILITIES, ACKNOWLEDGEMENT, LEAVING_IT } from './small-talk.js';

export const callOf = ({ skill, values, guessed }: Intent): Call => ({
  name: skill.tool.name,
  arguments: guessed ?? argumentsOf(skill.slots, values),
});

const NO_EXCHANGE: Exchange = { prompt: '', text: '', calls: [], reply: '' };
const SWITCHED_OFF = 'That needs one of my tools, and they are switched off for this message.';
const CANNOT_HELP_WITH_REST = "I can't help with the rest of that, sorry.";

const canRun = ({ accessTo }: Interpreter, skill: Skill) =>
  accessTo(skill) === 'allowed' && !needsModel(skill);
const isHidden = ({ accessTo }: Interpreter, skill?: Skill) =>
  skill !== undefined && accessTo(skill) === 'hidden';

/** The intents to take next in the last of `exchanges`, or else its reply. */
export function respond(
  interpreter: Interpreter,
  exchanges: readonly Exchange[],
  toolChoice: ToolChoice,
  guess?: readonly Call[],
): Intent[] | string {
  const exchange = exchanges.at(-1) ?? NO_EXCHANGE;
  const { text, calls } = exchange;
  const mayCall = toolChoice !== 'none';
  const unapproved = calls.length === 0 && toolChoice === 'auto' && answerApproval(interpreter, exchanges);
  if (unapproved) return unapproved;

  const interpretation =
    guess && obeys(guess, toolChoice)
      ? followGuess(interpreter, exchanges, guess)
      : interpret(interpreter, exchanges);
  const made = pairUp(interpretation.intents, calls);
  const open = interpretation.intents
    .filter((intent) => !made.has(intent))
    .flatMap((intent): Intent | [] => {
      if (!intent.after) return intent;
      const source = made.get(intent.after);
      return source?.outcome.ok
        ? { ...intent, values: carryOver(intent, source, intent.after.skill, true) }
        : [];
    });
  const allowed = open.filter(({ skill }) => canRun(interpreter, skill));
  // A model that failed may have left requests undone. If it read the message otherwise, its reading stands.
  const readsAlike = calls.every(({ name }) =>
    interpretation.intents.some(({ skill }) => skill.tool.name === name),
  );
  const complete = allowed.filter(
    (intent) =>
      missingFrom(intent).length === 0 && (intent.guessed ? calls.length === 0 : readsAlike || intent.after),
  );
  const ready = complete.filter(
    (intent) =>
      !isHeldBack(intent, open) &&
      (calls.length === 0 || intent.after || intent.skill.tool.definition.readOnly),
  );

  const forced = calls.length === 0 ? forcedBy(toolChoice, interpreter, interpretation, ready) : undefined;
  if (forced && canRun(interpreter, forced)) {
    const intent = forceIntent(interpretation, text, forced);
    return unclearIn(intent).length > 0 ? askFor(intent) : [intent];
  }
  if (ready.length > 0 && mayCall && !forced) return withoutDuplicates(ready);

  const unmade = interpretation.intents.filter((intent) => !made.has(intent)).map(({ skill }) => skill);
  const wanted = forced ? [...unmade, forced] : unmade;
  const incomplete = allowed.filter(
    (intent) => missingFrom(intent).length > 0 && (calls.length === 0 || made.size > 0),
  );
  // With tools switched off, an answer to a question could not be used.
  const question = mayCall ? incomplete[0] : undefined;
  const undone = calls.length === 0 ? [] : mayCall ? complete : [...complete, ...incomplete];
  const opening = calls.length === 0 && agrees(exchange) ? `${NOTHING_DONE} yet.` : undefined;
  // A model may have tried a hidden tool. Its refusal would name it.
  const told = calls.filter(
    ({ name, outcome }) => outcome.ok || !isHidden(interpreter, interpreter.knowledge.skills.get(name)),
  );
  const wantsHidden = told.length < calls.length || wanted.some((skill) => isHidden(interpreter, skill));
  const parts = new Set([
    ...tellResults(interpreter.knowledge, told),
    ...wanted.filter((skill) => interpreter.accessTo(skill) === 'locked').map(tellTier),
    ...wanted
      .filter((skill) => readsAlike && interpreter.accessTo(skill) === 'allowed' && needsModel(skill))
      .map(tellNeedsModel),
    ...undone.map((intent) => tellUndone(intent, mayCall)),
  ]);
  if (wantsHidden && parts.size === 0 && !question) return tellCannotHelp(interpreter, exchanges);
  if (wantsHidden && parts.size > 0) parts.add(CANNOT_HELP_WITH_REST);
  if (question) parts.add(askFor(question, opening));
  if (parts.size > 0) return [...parts].join('\n\n');
  if (allowed.length > 0) return SWITCHED_OFF;
  const isAgreement =
    agrees(exchange) || (saysYes(text) && interpreter.smallTalk.topicOf(text) === ACKNOWLEDGEMENT);
  return isAgreement ? tellNotActed(mayCall) : chat(interpreter, interpretation, exchanges);
}

/** Whether a guess has the call that the caller insists on, if there is one. */
const obeys = (guess: readonly Call[], toolChoice: ToolChoice) =>
  toolChoice === 'auto' ||
  toolChoice === 'none' ||
  guess.some(({ name }) => toolChoice === 'required' || name === toolChoice.name);

/** The reply to "yes, cancel it" where a call awaited approval. With new details it is a new request. */
function answerApproval(interpreter: Interpreter, exchanges: readonly Exchange[]): string | undefined {
  const [previous, exchange = NO_EXCHANGE] = [exchanges.at(-2), exchanges.at(-1)];
  const denied = previous?.calls.find(({ outcome }) => !outcome.ok && isUsersDenial(outcome.error));
  // An exchange that was left waiting has no reply. One that the user refused has, and "ok" only acknowledges it.
  const wasAsked =
    /your approval|cannot approve/.test(exchange.prompt) ||
    (denied && (exchange.prompt === '' || saysYes(exchange.text)));
  if (!wasAsked || !opensWithAgreement(exchange.text) || /\d/.test(exchange.text)) return undefined;
  const isSame = ({ skill }: Intent) =>
    denied ? skill.tool.name === denied.name : exchange.prompt.includes(`"${humanise(skill.tool.name)}"`);
  const mayName = denied && !isHidden(interpreter, interpreter.knowledge.skills.get(denied.name));
  const { intents } = interpret(interpreter, exchanges);
  return intents.every(isSame) ? tellUnapproved(mayName ? denied : undefined) : undefined;
}

/** The call that was made for each intent, if any. One malformed call leaves its intent a second try. */
function pairUp(intents: readonly Intent[], calls: readonly PastCall[]): Map<Intent, PastCall> {
  const made = new Map<Intent, PastCall>();
  for (const intent of intents) {
    const own = calls.filter(({ name }) => name === intent.skill.tool.name);
    const call = own.findLast(({ outcome }) => outcome.ok) ?? own[0];
    const wasMalformed =
      own.length === 1 && call?.outcome.ok === false && call.outcome.error.code === 'invalid_arguments';
    const isRepeat = isDeepStrictEqual(call?.arguments, callOf(intent).arguments);
    if (call && !(wasMalformed && !isRepeat && !intent.after)) made.set(intent, call);
  }
  return made;
}

function forcedBy(
  toolChoice: ToolChoice,
  interpreter: Interpreter,
  interpretation: Interpretation,
  ready: readonly Intent[],
) {
  const { skills, guess } = interpreter.knowledge;
  if (typeof toolChoice === 'object') return skills.get(toolChoice.name);
  if (toolChoice !== 'required' || ready.length > 0) return undefined;
  const asked = interpretation.intents.map(({ skill }) => skill);
  // No other tool stands in for one that needs a model or is hidden.
  const isExact = asked.some((skill) => needsModel(skill) || isHidden(interpreter, skill));
  const likely = isExact ? asked : [...asked, guess(interpretation.tokens)?.skill, ...skills.values()];
  return likely.find((skill) => skill && canRun(interpreter, skill));
}

const withoutDuplicates = (intents: Intent[]) => [
  ...new Map(intents.map((intent) => [JSON.stringify(callOf(intent)), intent])).values(),
];

function chat(interpreter: Interpreter, { tokens }: Interpretation, exchanges: readonly Exchange[]): string {
  const { knowledge, smallTalk, name } = interpreter;
  const topic = smallTalk.topicOf(exchanges.at(-1)?.text ?? '');
  if (topic?.reply) return topic.reply;
  if (topic === ABILITIES)
    return `I am the ${name.replace(/[ -]?assistant$/i, '')} assistant. ${abilitiesOf(interpreter)}`;
  const refused = tokens.filter(({ negated }) => negated);
  if (refused.length > 1 && refused.some(knowledge.knows)) return LEAVING_IT;
  if (tokens.length > 0 && tokens.every(({ passage }) => passage))
    return `What would you like me to do with that? ${abilitiesOf(interpreter)}`;
  return tellCannotHelp(interpreter, exchanges);
}

const abilitiesOf = ({ knowledge, accessTo }: Interpreter) =>
  tellAbilities([...knowledge.skills.values()], accessTo);

function tellCannotHelp(interpreter: Interpreter, exchanges: readonly Exchange[]): string {
  const abilities = abilitiesOf(interpreter);
  // The list is long: once is enough for a while.
  if (exchanges.slice(-3, -1).some(({ reply }) => reply.includes(abilities)))
    return 'I can\'t help with that one, sorry. Say "help" to see what I can do.';
  return `I'm not sure I can help with that. ${abilities}`;
}
