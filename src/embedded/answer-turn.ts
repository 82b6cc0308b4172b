import { isDeepStrictEqual } from 'node:util';
import type { ToolChoice } from '../models/model.js';
import { humanise } from '../tools/render.js';
import { agrees, NOTHING_DONE, opensWithAgreement, saysYes } from './agreement.js';
import { argumentsOf } from './arguments/slots.js';
import { carryOver } from './carry-over.js';
import { forceStep, type Plan, type Planner, planTurn } from './plan-turn.js';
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
import { isHeldBack, missingFrom, type Step, unclearIn } from './step.js';
import type { PastCall, Turn } from './turns.js';

interface PlannedCall {
  name: string;
  arguments: Record<string, unknown>;
}

export const callOf = ({ skill, values }: Step): PlannedCall => ({
  name: skill.tool.name,
  arguments: argumentsOf(skill.slots, values),
});

const NO_TURN: Turn = { prompt: '', text: '', calls: [], reply: '' };
const SWITCHED_OFF = 'That needs one of my tools, and they are switched off for this message.';
const CANNOT_HELP_WITH_REST = "I can't help with the rest of that, sorry.";

const canRun = ({ accessTo }: Planner, skill: Skill) => accessTo(skill) === 'allowed' && !needsModel(skill);
const isHidden = ({ accessTo }: Planner, skill?: Skill) =>
  skill !== undefined && accessTo(skill) === 'hidden';

/** The steps to take next in the last of `turns`, or else its reply. */
export function answerTurn(
  planner: Planner,
  turns: readonly Turn[],
  toolChoice: ToolChoice,
): Step[] | string {
  const turn = turns.at(-1) ?? NO_TURN;
  const { text, calls } = turn;
  const mayCall = toolChoice !== 'none';
  const plan = planTurn(planner, turns);
  const unapproved =
    calls.length === 0 && toolChoice === 'auto' && answerApproval(planner, turn, turns.at(-2), plan);
  if (unapproved) return unapproved;

  const made = pairUp(plan.steps, calls);
  const open = plan.steps
    .filter((step) => !made.has(step))
    .flatMap((step): Step | [] => {
      if (!step.after) return step;
      const source = made.get(step.after);
      return source?.outcome.ok ? { ...step, values: carryOver(step, source, step.after.skill, true) } : [];
    });
  const allowed = open.filter(({ skill }) => canRun(planner, skill));
  // A model that failed may have left requests undone. If it read the message otherwise, its reading stands.
  const readsAlike = calls.every(({ name }) => plan.steps.some(({ skill }) => skill.tool.name === name));
  const complete = allowed.filter((step) => missingFrom(step).length === 0 && (readsAlike || step.after));
  const ready = complete.filter(
    (step) =>
      !isHeldBack(step, open) && (calls.length === 0 || step.after || step.skill.tool.definition.readOnly),
  );

  const forced = calls.length === 0 ? forcedBy(toolChoice, planner, plan, ready) : undefined;
  if (forced && canRun(planner, forced)) {
    const step = forceStep(plan, text, forced);
    return unclearIn(step).length > 0 ? askFor(step) : [step];
  }
  if (ready.length > 0 && mayCall && !forced) return withoutTwins(ready);

  const unmade = plan.steps.filter((step) => !made.has(step)).map(({ skill }) => skill);
  const wanted = forced ? [...unmade, forced] : unmade;
  const incomplete = allowed.filter(
    (step) => missingFrom(step).length > 0 && (calls.length === 0 || made.size > 0),
  );
  // With tools switched off, an answer to a question could not be used.
  const question = mayCall ? incomplete[0] : undefined;
  const undone = calls.length === 0 ? [] : mayCall ? complete : [...complete, ...incomplete];
  const opening = calls.length === 0 && agrees(turn) ? `${NOTHING_DONE} yet.` : undefined;
  // A model may have tried a hidden tool. Its refusal would name it.
  const told = calls.filter(
    ({ name, outcome }) => outcome.ok || !isHidden(planner, planner.knowledge.skills.get(name)),
  );
  const wantsHidden = told.length < calls.length || wanted.some((skill) => isHidden(planner, skill));
  const parts = new Set([
    ...tellResults(planner.knowledge, told),
    ...wanted.filter((skill) => planner.accessTo(skill) === 'locked').map(tellTier),
    ...wanted
      .filter((skill) => readsAlike && planner.accessTo(skill) === 'allowed' && needsModel(skill))
      .map(tellNeedsModel),
    ...undone.map((step) => tellUndone(step, mayCall)),
  ]);
  if (wantsHidden && parts.size === 0 && !question) return tellCannotHelp(planner, turns);
  if (wantsHidden && parts.size > 0) parts.add(CANNOT_HELP_WITH_REST);
  if (question) parts.add(askFor(question, opening));
  if (parts.size > 0) return [...parts].join('\n\n');
  if (allowed.length > 0) return SWITCHED_OFF;
  const isAgreement = agrees(turn) || (saysYes(text) && planner.smallTalk.topicOf(text) === ACKNOWLEDGEMENT);
  return isAgreement ? tellNotActed(mayCall) : chat(planner, plan, turns);
}

/** The reply to "yes, cancel it" where a call awaited approval. With new details it is a new request. */
function answerApproval(
  planner: Planner,
  turn: Turn,
  previous: Turn | undefined,
  { steps }: Plan,
): string | undefined {
  const denied = previous?.calls.find(({ outcome }) => !outcome.ok && outcome.error.code === 'denied');
  // A turn that was left waiting has no reply. One that the user refused has, and "ok" only acknowledges it.
  const wasAsked =
    /your approval|cannot approve/.test(turn.prompt) ||
    (denied && (turn.prompt === '' || saysYes(turn.text)));
  if (!wasAsked || !opensWithAgreement(turn.text) || /\d/.test(turn.text)) return undefined;
  const isSame = ({ skill }: Step) =>
    denied ? skill.tool.name === denied.name : turn.prompt.includes(`"${humanise(skill.tool.name)}"`);
  const mayName = denied && !isHidden(planner, planner.knowledge.skills.get(denied.name));
  return steps.every(isSame) ? tellUnapproved(mayName ? denied : undefined) : undefined;
}

/** The call that was made for each step, if any. One malformed call leaves its step a second try. */
function pairUp(steps: readonly Step[], calls: readonly PastCall[]): Map<Step, PastCall> {
  const made = new Map<Step, PastCall>();
  for (const step of steps) {
    const own = calls.filter(({ name }) => name === step.skill.tool.name);
    const call = own.findLast(({ outcome }) => outcome.ok) ?? own[0];
    const wasMalformed =
      own.length === 1 && call?.outcome.ok === false && call.outcome.error.code === 'invalid_arguments';
    const isRepeat = isDeepStrictEqual(call?.arguments, callOf(step).arguments);
    if (call && !(wasMalformed && !isRepeat && !step.after)) made.set(step, call);
  }
  return made;
}

function forcedBy(toolChoice: ToolChoice, planner: Planner, plan: Plan, ready: readonly Step[]) {
  const { skills, guess } = planner.knowledge;
  if (typeof toolChoice === 'object') return skills.get(toolChoice.name);
  if (toolChoice !== 'required' || ready.length > 0) return undefined;
  const asked = plan.steps.map(({ skill }) => skill);
  // No other tool stands in for one that needs a model or is hidden.
  const isExact = asked.some((skill) => needsModel(skill) || isHidden(planner, skill));
  const likely = isExact ? asked : [...asked, guess(plan.tokens)?.skill, ...skills.values()];
  return likely.find((skill) => skill && canRun(planner, skill));
}

const withoutTwins = (steps: Step[]) => [
  ...new Map(steps.map((step) => [JSON.stringify(callOf(step)), step])).values(),
];

function chat(planner: Planner, { tokens }: Plan, turns: readonly Turn[]): string {
  const { knowledge, smallTalk, name } = planner;
  const topic = smallTalk.topicOf(turns.at(-1)?.text ?? '');
  if (topic?.reply) return topic.reply;
  if (topic === ABILITIES)
    return `I am the ${name.replace(/[ -]?assistant$/i, '')} assistant. ${abilitiesOf(planner)}`;
  const refused = tokens.filter(({ negated }) => negated);
  if (refused.length > 1 && refused.some(knowledge.knows)) return LEAVING_IT;
  if (tokens.length > 0 && tokens.every(({ passage }) => passage))
    return `What would you like me to do with that? ${abilitiesOf(planner)}`;
  return tellCannotHelp(planner, turns);
}

const abilitiesOf = ({ knowledge, accessTo }: Planner) =>
  tellAbilities([...knowledge.skills.values()], accessTo);

function tellCannotHelp(planner: Planner, turns: readonly Turn[]): string {
  const abilities = abilitiesOf(planner);
  // The list is long: once is enough for a while.
  if (turns.slice(-3, -1).some(({ reply }) => reply.includes(abilities)))
    return 'I can\'t help with that one, sorry. Say "help" to see what I can do.';
  return `I'm not sure I can help with that. ${abilities}`;
}
