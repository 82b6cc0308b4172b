import type { Assistant } from '../tools/assistant.js';
import type { Registry } from '../tools/registry.js';
import { inSlices, mapWork, type Work } from '../work.js';
import { slotsOf } from './arguments/slots.js';
import { isDateOrTime } from './dates/find-dates.js';
import { loadDateParser } from './dates/read-dates.js';
import { type Knowledge, learn } from './knowledge.js';
import { hashOfLessons, PRETRAINED, type Pretrained, readModel } from './learning/pretrained.js';
import { toolsToTrain, train } from './learning/train.js';
import { chatExamplesOf, learnSmallTalk, type SmallTalk } from './small-talk.js';

export type Taught = Pick<Assistant, 'name' | 'smallTalk'> & { [PRETRAINED]?: Pretrained };

export interface Learnt {
  knowledge: Knowledge;
  smallTalk: SmallTalk;
}

/** So many tools and examples are learnt in less time than a model takes to answer. */
const QUICKLY_LEARNT = 500;

/** Learns in slices, so that other turns go on meanwhile. */
export function startLearning(
  registry: Registry,
  assistant: Taught,
): { done: Promise<Learnt>; isQuick: boolean } {
  const tools = [...registry.values()];
  const [toTrain, chat] = [toolsToTrain(tools), chatExamplesOf(assistant.smallTalk)];
  const brought = assistant[PRETRAINED];
  const pretrained = brought && brought.hash === hashOfLessons(toTrain, chat) ? brought : undefined;

  function* learnAll(): Work<Learnt> {
    const trained = pretrained
      ? readModel(pretrained.model)
      : toTrain.length > 0
        ? yield* train(toTrain, chat)
        : undefined;
    return {
      knowledge: yield* learn(registry, trained),
      smallTalk: yield* learnSmallTalk(assistant.smallTalk),
    };
  }
  // Examples hold dates too, so learning waits for the parser.
  const done = inSlices(mapWork(tools, ({ spec }) => slotsOf(spec.parameters).some(isDateOrTime)))
    .then((hasDates) => (hasDates.includes(true) ? loadDateParser() : undefined))
    .then(() => inSlices(learnAll()));

  const unlearnt = tools.filter((tool) => !pretrained || !toTrain.includes(tool));
  const size = unlearnt.reduce((sum, { definition }) => sum + 1 + (definition.examples?.length ?? 0), 0);
  return { done, isQuick: size <= QUICKLY_LEARNT };
}
