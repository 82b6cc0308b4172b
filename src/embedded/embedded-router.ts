import type { Message } from '../models/message.js';
import type { Model } from '../models/model.js';
import { mayRun, type Registry } from '../tools/registry.js';
import type { Assistant, User } from '../tools/tool.js';
import { newCallId } from '../tools/tool-call.js';
import { agrees } from './agreement.js';
import { answerTurn, callOf, type PlannedCall } from './answer-turn.js';
import { slotsOf } from './arguments/slots.js';
import { isDateOrTime } from './dates/find-dates.js';
import { loadDateParser } from './dates/read-dates.js';
import { fits } from './guess.js';
import { type Knowledge, learn } from './knowledge.js';
import type { Planner } from './plan-turn.js';
import { needsModel } from './skill.js';
import { createSmallTalk } from './small-talk.js';
import { sureSteps } from './sure-steps.js';
import { lastTurns } from './turns.js';

export interface EmbeddedRouter {
  /** A rung of the ladder. It keeps no state, and routes over all tools, not only those offered. */
  modelFor(user: User): Model;
  /** Loads the date parser, if a tool takes a date or a time. Until that is done, no call is sure. */
  prepare(): Promise<void>;
  /** The calls for the last user message if sure of the whole message and all arguments; else undefined. */
  sureCalls(messages: readonly Message[], user: User): PlannedCall[] | undefined;
}

/** How far back "it" and "the same" can reach. */
const REMEMBERED_TURNS = 8;

/** Learns from the tools' names, descriptions and examples to route without a model. */
export function createEmbeddedRouter(options: {
  registry: Registry;
  assistant: Pick<Assistant, 'name' | 'smallTalk'>;
}): EmbeddedRouter {
  const { registry, assistant } = options;
  const smallTalk = createSmallTalk(assistant.smallTalk);
  const needsDates = [...registry.values()].some(({ spec }) => slotsOf(spec.parameters).some(isDateOrTime));
  // Examples hold dates too, so learning waits for the parser.
  let knowledge = needsDates ? undefined : learn(registry, smallTalk.examples);
  async function load(): Promise<Knowledge> {
    await loadDateParser();
    knowledge ??= learn(registry, smallTalk.examples);
    return knowledge;
  }

  return {
    async prepare() {
      if (!knowledge) await load();
    },

    modelFor(user) {
      return {
        name: 'embedded',
        async ask({ messages, toolChoice }) {
          const planner: Planner = {
            name: assistant.name,
            knowledge: knowledge ?? (await load()),
            smallTalk,
            mayUse: ({ tool }) => mayRun(user, tool),
          };
          const answer = answerTurn(planner, lastTurns(messages, REMEMBERED_TURNS), toolChoice);
          const [text, planned] = typeof answer === 'string' ? [answer, []] : ['', answer];
          const calls = planned.map((call) => ({
            id: newCallId(),
            name: call.name,
            arguments: JSON.stringify(call.arguments),
          }));
          return { message: { role: 'assistant', text, calls }, finish: 'done' };
        },
      };
    },

    sureCalls(messages, user) {
      if (!knowledge) return undefined;
      const at = messages.findLastIndex(({ role }) => role === 'user');
      const [previous, message] = [messages[at - 1], messages[at]];
      if (message?.role !== 'user') return undefined;
      // Only a model knows what "yes, and ..." agrees to.
      if (previous?.role === 'assistant' && agrees({ text: message.text, prompt: previous.text }))
        return undefined;
      const steps = sureSteps(knowledge, message.text, at === 0);
      if (!steps?.every(({ skill }) => mayRun(user, skill.tool) && !needsModel(skill))) return undefined;
      return wasLeftOpen(knowledge, messages[at - 2], previous) ? undefined : steps.map(callOf);
    },
  };
}

/** A request that got a question back, and no call: the next message may be the answer. */
function wasLeftOpen({ guess, read }: Knowledge, request?: Message, reply?: Message): boolean {
  if (request?.role !== 'user' || reply?.role !== 'assistant') return false;
  return /\?|\b(paste|send|share)\b/i.test(reply.text) && fits(guess(read(request.text)));
}
