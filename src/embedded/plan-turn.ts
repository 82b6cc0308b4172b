import { agrees, onlyAgrees } from './agreement.js';
import { fillArguments, isFreeForm } from './arguments/fill-arguments.js';
import { carryOver } from './carry-over.js';
import { readVariation } from './follow-up.js';
import { FITS, fits, type Guess } from './guess.js';
import type { Knowledge } from './knowledge.js';
import { wordSet } from './language/english.js';
import { hasWord, type Token } from './language/tokens.js';
import { linkSteps, namesOutcome, pointsBack } from './link-steps.js';
import { isMeantFor, type LooseText, looseTextAfter } from './loose-text.js';
import { readAnswer } from './read-answer.js';
import { askFor } from './replies.js';
import { type Access, needsModel, type Skill } from './skill.js';
import type { SmallTalk } from './small-talk.js';
import { splitRequests } from './split-requests.js';
import { gapsIn, isHeldBack, missingFrom, type Step, unclearIn } from './step.js';
import type { PastCall, Turn } from './turns.js';

export interface Planner {
  name: string;
  knowledge: Knowledge;
  smallTalk: SmallTalk;
  accessTo(skill: Skill): Access;
  timeZone: string | undefined;
}

export interface Plan {
  steps: Step[];
  tokens: readonly Token[];
}

/** What a conversation has left for its next message to refer to. */
interface Memory {
  calls: PastCall[];
  /** The calls of the last turn that made any. */
  latest: PastCall[];
  /** Steps that wait for the user's answer. */
  waiting: Step[];
  looseText?: LooseText | undefined;
}

const YES_OR_NO = /^(yes|no|yeah|yep|nope)\W*$/i;
const MAX_AGREEMENT_WORDS = 6;
/** Words that only lean towards a tool do not get its arguments from earlier turns. */
const ASKING_TO_RECALL = 0.3;
const INDEFINITE = wordSet('a an');
const SOMETHING_ELSE = wordSet('another different other else');

/** The steps that the last turn asks for. Nothing is stored, so earlier turns are read again to see what they left open. */
export function planTurn(planner: Planner, turns: readonly Turn[]): Plan {
  let memory: Memory = { calls: [], latest: [], waiting: [] };
  let plan: Plan = { steps: [], tokens: [] };
  for (const turn of turns) {
    const { calls, reply } = turn;
    plan = planMessage(planner, turn, memory);
    const isOpen = (step: Step): boolean =>
      planner.accessTo(step.skill) === 'allowed' &&
      // Only a model can have asked for such a tool's arguments.
      (!needsModel(step.skill) || reply.includes('?')) &&
      !calls.some(({ name }) => name === step.skill.tool.name) &&
      (step.after ? isOpen(step.after) : missingFrom(step).length > 0 || isHeldBack(step, plan.steps));
    memory = {
      calls: [...memory.calls, ...calls],
      latest: calls.length > 0 ? calls : memory.latest,
      waiting: plan.steps.filter(isOpen).sort((a, b) => unclearIn(b).length - unclearIn(a).length),
      looseText: looseTextAfter(plan, calls, memory.looseText, planner.knowledge),
    };
  }
  return plan;
}

function planMessage({ knowledge, smallTalk, timeZone }: Planner, turn: Turn, memory: Memory): Plan {
  const message = turn.text;
  const tokens = knowledge.read(message, timeZone);
  const [first, ...rest] = mayAnswer(turn, tokens, memory.waiting[0]) ? memory.waiting : [];
  const awaitsYesOrNo =
    first && missingFrom(first)[0]?.kind === 'flag' && (YES_OR_NO.test(message) || onlyAgrees(turn));
  const isChat = onlyAgrees(turn) || (smallTalk.covers(message) && !isInDocuments(knowledge.guess(tokens)));
  if (isChat && !awaitsYesOrNo) return { steps: [], tokens };

  const requests = splitRequests(knowledge, tokens);
  const whole = requests.length === 1 ? requests[0] : { tokens, guess: requests[0]?.guess };
  const answered = first && whole && readAnswer(knowledge, message, whole, first);
  if (answered) {
    const steps = [
      answered,
      ...rest.map(({ skill, values, tokens }) => ({ skill, tokens, values: { ...values } })),
    ];
    linkSteps(steps);
    return { steps, tokens };
  }

  const asked = new Set<Step>();
  const steps = requests.flatMap((request, at): Step | [] => {
    const variation = at === 0 ? readVariation(knowledge, request, memory.latest) : undefined;
    if (variation || !fits(request.guess)) return variation ?? [];
    const { skill, asking, confidence } = request.guess;
    const { values } = fillArguments(skill, request.tokens);
    const step = { skill, tokens: request.tokens, values, confidence };
    if (asking >= ASKING_TO_RECALL) asked.add(step);
    return step;
  });
  linkSteps(steps);
  for (const step of asked) if (!step.after) recall(knowledge, step, memory);
  // A bare text leans towards some tool, but asks for none.
  const isBare = tokens.every((token) => token.passage) && memory.latest.length === 0;
  return { steps: isBare ? [] : steps, tokens };
}

/** "Yes, send it" to a model's question is no text, name or flag for the step that the router would have asked about. */
function mayAnswer(turn: Turn, tokens: readonly Token[], step?: Step): boolean {
  if (!step || tokens.length > MAX_AGREEMENT_WORDS || !agrees(turn)) return true;
  const takesAnyWords = missingFrom(step).some((slot) => isFreeForm(slot) || slot.kind === 'flag');
  return !takesAnyWords || turn.prompt.endsWith(askFor(step, ''));
}

/** Documents that have a question's own words answer it better than a set reply. */
const isInDocuments = (guess?: Guess) => guess?.skill.answersQuestions && guess.confidence > FITS;

/** Fills a step's gaps from the conversation: "now cancel it". */
function recall(knowledge: Knowledge, step: Step, { calls, latest, looseText }: Memory): void {
  if (meansSomethingNew(step)) return;
  const slot = gapsIn(step).find(({ kind }) => kind === 'text');
  if (slot && looseText && isMeantFor(looseText, slot, step)) step.values[slot.key] = looseText.text;
  const isPointedAt = pointsBack(step) || namesOutcome(step);
  for (const call of calls.toReversed()) {
    const source = knowledge.skills.get(call.name);
    // Asking again for a tool that changes things, with no details, means a new thing.
    if (!source || (source === step.skill && !source.tool.definition.readOnly && !isPointedAt)) continue;
    step.values = carryOver(step, call, source, isPointedAt && latest.includes(call));
  }
}

/** "Check a message" and "cancel another order" are not about the last one. */
function meansSomethingNew(step: Step): boolean {
  const missing = missingFrom(step);
  const isIndefinite = ({ stem }: Token, at: number) =>
    INDEFINITE.has(step.tokens[at - 1]?.word ?? '') && missing.some(({ labels }) => labels.has(stem));
  return hasWord(step.tokens, SOMETHING_ELSE) || step.tokens.some(isIndefinite);
}

/** The step for a tool that the caller insists on. A text that is still lacking is the message itself. */
export function forceStep({ tokens, steps }: Plan, message: string, skill: Skill): Step {
  const planned = steps.find((step) => step.skill === skill);
  const step = { skill, tokens, values: planned?.values ?? fillArguments(skill, tokens).values };
  for (const { key, kind, isList } of gapsIn(step))
    if (kind === 'text' || kind === 'query' || kind === 'name')
      step.values[key] = isList ? [message] : message;
  return step;
}
