import type { Assistant } from '../tools/assistant.js';
import { mapWork, type Work } from '../work.js';
import { isCommon } from './language/english.js';
import { tokenise } from './language/tokens.js';

type Topic = NonNullable<Assistant['smallTalk']>[number];

export interface SmallTalk {
  /** Whether the message is one of them word for word, or strings one-word ones together: "ok cool thanks". */
  covers(message: string): boolean;
  /** The topic that the message is nearest to, if it is near any. */
  topicOf(message: string): Topic | undefined;
}

const topic = (examples: string, reply?: string): Topic => ({
  examples: examples.split(', '),
  ...(reply && { reply }),
});

export const ABILITIES = topic(
  'help, what can you do, who are you, what are you, how does this work, what do you do, what can I ask, what can you help me with, can you help me',
);

export const LEAVING_IT = 'No problem, I will leave it.';

const NEVER_MIND = topic(
  'never mind, nevermind, nvm, forget it, no, nope, nah, no thanks, not now, maybe later, leave it, stop, cancel',
  LEAVING_IT,
);

export const ACKNOWLEDGEMENT = topic(
  'ok, okay, cool, great, nice, perfect, got it, sounds good, yes, sure, lol nice',
  'Good. Anything else?',
);

/** What any assistant hears. Its own topics come first and win a tie. */
const EVERYDAY = [
  ABILITIES,
  NEVER_MIND,
  topic(
    'hi, hello, hi there, hello there, hey there, good morning, good afternoon, good evening',
    'Hello! What can I do for you?',
  ),
  topic(
    "how are you, how are you doing, how's it going, what's up",
    'Doing well, thanks. What can I do for you?',
  ),
  topic(
    'thanks, thank you, thanks a lot, thank you so much, thanks for helping out, cheers, great thanks, that helps',
    'You are welcome!',
  ),
  ACKNOWLEDGEMENT,
  topic("bye, goodbye, see you, see you later, good night, that's all", 'Goodbye!'),
];

const NEAR = 0.5;
const MAX_CHARS = 300;

type Topics = Assistant['smallTalk'];

/** Every message that is known to need no tool. */
export const chatExamplesOf = (own: Topics = []): string[] =>
  [...own, ...EVERYDAY].flatMap(({ examples }) => examples);

export function* learnSmallTalk(own: Topics = []): Work<SmallTalk> {
  const examples = [...own, ...EVERYDAY].flatMap((topic) => topic.examples.map((text) => ({ topic, text })));
  const entries = yield* mapWork(examples, ({ topic, text }) => ({ topic, words: weigh(text) }));
  const known = new Set(entries.map(({ words }) => keyOf(words)));
  return {
    covers(message) {
      if (message.length > MAX_CHARS) return false;
      const words = weigh(message);
      return (
        known.has(keyOf(words)) ||
        (words.size > 0 && [...words.keys()].every((stem) => known.has(stem) || SOCIAL.test(stem)))
      );
    },
    topicOf(message) {
      const words = weigh(message.slice(0, MAX_CHARS));
      let nearest = { topic: undefined as Topic | undefined, overlap: NEAR - 0.001 };
      const isSocial = [...words.keys()].some((stem) => SOCIAL.test(stem));
      for (const entry of entries) {
        // Examples with no reply keep other subjects from getting one. Thanks should get one.
        if (isSocial && !entry.topic.reply) continue;
        let shared = 0;
        for (const [stem, weight] of entry.words) shared += Math.min(weight, words.get(stem) ?? 0);
        const overlap = (2 * shared) / (total(words) + total(entry.words));
        if (overlap > nearest.overlap) nearest = { topic: entry.topic, overlap };
      }
      return nearest.topic;
    },
  };
}

const SOCIAL = /^(thanks?|hi|hey|hello|sorry|lol|ok|okay)$/;

/** "Heyyy" is "hey". */
const weigh = (text: string) =>
  new Map(
    tokenise(text.replace(/(\p{L})\1\1+/gu, '$1'), { wordByWord: true }).map(({ word, stem }) => [
      stem,
      SOCIAL.test(word) ? 2 : isCommon(word) ? 0.4 : 1,
    ]),
  );
const keyOf = (words: Map<string, number>) => [...words.keys()].join(' ');
const total = (words: Map<string, number>) => [...words.values()].reduce((sum, weight) => sum + weight, 0);
