import { isDeepStrictEqual } from 'node:util';
import type { ToolChoice } from '../models/model.js';
import { argumentsOf } from './arguments/slots.js';
import { carryOver } from './carry-over.js';
import { forceStep, type Plan, type Planner, planTurn } from './plan-turn.js';
import { askFor, tellAbilities, tellResults, tellTier, tellUnapproved, tellUndone } from './replies.js';
import { ABILITIES, LEAVING_IT } from './small-talk.js';
import { missingFrom, type Step } from './step.js';
import type { PastCall, Turn } from './turns.js';

export interface PlannedCall {
  name: string;
  arguments: Record<string, unknown>;
}

export const callOf = ({ skill, values }: Step): PlannedCall => ({
  name: skill.tool.name,
  arguments: argumentsOf(skill.slots, values),
});

const AGREEMENT = /^(yes|yeah|yep|y|sure|go ahead|do it|confirm|approved?)\b\D{0,25}$/i;
const wasDenied = ({ outcome }: PastCall) => !outcome.ok && outcome.error.code === 'denied';

/** The calls to make next in the last of `turns`, or else its reply. */
export function answerTurn(
  planner: Planner,
  turns: readonly Turn[],
  toolChoice: ToolChoice,
): PlannedCall[] | string {
  const { text, calls } = turns.at(-1) ?? { text: '', calls: [] };
  const unapproved =
    calls.length === 0 &&
    toolChoice === 'auto' &&
    AGREEMENT.test(text) &&
    turns.at(-2)?.calls.find(wasDenied);
  if (unapproved) return tellUnapproved(unapproved);
  const plan = planTurn(planner, turns);
  const made = pairUp(plan.steps, calls);
  const open = plan.steps
    .filter((step) => !made.has(step))
    .flatMap((step): Step | [] => {
      if (!step.after) return step;
      const source = made.get(step.after);
      return source?.outcome.ok ? { ...step, values: carryOver(step, source, step.after.skill, true) } : [];
    });
  const allowed = open.filter(({ skill }) => planner.mayUse(skill));
  // A model that failed may have left requests undone. If it read the message otherwise, its reading stands.
  const agrees = calls.every(({ name }) => plan.steps.some(({ skill }) => skill.tool.name === name));
  const complete = allowed.filter((step) => missingFrom(step).length === 0 && (agrees || step.after));
  const ready = complete.filter(
    (step) => calls.length === 0 || step.after || step.skill.tool.definition.readOnly,
  );

  const forced = calls.length === 0 ? forcedBy(toolChoice, planner, plan, ready) : undefined;
  if (forced && planner.mayUse(forced)) return [callOf(forceStep(plan, text, forced))];
  if (ready.length > 0 && toolChoice !== 'none' && !forced) return withoutTwins(ready.map(callOf));

  const barred = [
    ...plan.steps.filter((step) => !made.has(step)).map(({ skill }) => skill),
    ...(forced ? [forced] : []),
  ];
  const question = allowed.find(
    (step) => missingFrom(step).length > 0 && (calls.length === 0 || made.size > 0),
  );
  const parts = [
    ...tellResults(planner.knowledge, calls),
    ...new Set(barred.filter((skill) => !planner.mayUse(skill)).map(tellTier)),
    ...(calls.length > 0 ? new Set(complete.map(tellUndone)) : []),
    ...(question ? [askFor(question)] : []),
  ];
  if (parts.length > 0) return parts.join('\n\n');
  return ready.length > 0
    ? 'That needs one of my tools, and they are switched off for this message.'
    : chat(planner, plan, turns);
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

function forcedBy(
  toolChoice: ToolChoice,
  { knowledge, mayUse }: Planner,
  plan: Plan,
  ready: readonly Step[],
) {
  if (typeof toolChoice === 'object') return knowledge.skills.get(toolChoice.name);
  if (toolChoice !== 'required' || ready.length > 0) return undefined;
  const likely = [...plan.steps.map(({ skill }) => skill), knowledge.guess(plan.tokens)?.skill];
  return [...likely, ...knowledge.skills.values()].find((skill) => skill && mayUse(skill));
}

const withoutTwins = (calls: PlannedCall[]) => [
  ...new Map(calls.map((call) => [JSON.stringify(call), call])).values(),
];

function chat(
  { knowledge, smallTalk, mayUse, name }: Planner,
  { tokens }: Plan,
  turns: readonly Turn[],
): string {
  const topic = smallTalk.topicOf(turns.at(-1)?.text ?? '');
  if (topic?.reply) return topic.reply;
  const abilities = tellAbilities([...knowledge.skills.values()], mayUse);
  if (topic === ABILITIES) return `I am the ${name.replace(/[ -]?assistant$/i, '')} assistant. ${abilities}`;
  const refused = tokens.filter(({ negated }) => negated);
  if (refused.length > 1 && refused.some(knowledge.knows)) return LEAVING_IT;
  if (tokens.length > 0 && tokens.every(({ passage }) => passage))
    return `What would you like me to do with that? ${abilities}`;
  // The list is long: once is enough for a while.
  if (turns.slice(-3, -1).some(({ reply }) => reply.includes(abilities)))
    return 'I can\'t help with that one, sorry. Say "help" to see what I can do.';
  return `I'm not sure I can help with that. ${abilities}`;
}
