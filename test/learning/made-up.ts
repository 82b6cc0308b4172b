import { areSameCalls } from '../../src/learning/example.js';
import { loadModel } from '../../src/learning/model.js';
import { train } from '../../src/learning/train.js';

// Made-up, seeded traffic for the learner's tests.

export function dice(seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const pick = (list) => list[below(list.length)];
  const word = () => Array.from({ length: 3 }, () => pick('bdfgklmnprstvz') + pick('aeiou')).join('');
  const name = () => word().replace(/./, (letter) => letter.toUpperCase());
  return { below, pick, word, name };
}

export const STRING = { type: 'string' };

export const tool = (name, properties = {}, required = Object.keys(properties), examples = []) => ({
  name,
  description: '',
  parameters: { type: 'object', properties, required },
  examples,
});

export const call = (name, args = {}, result = undefined) => ({ name, arguments: args, result });

export const turn = (message, calls = [], reply = '', today = undefined) => ({
  message,
  calls,
  label: calls,
  reply,
  today,
});

/** `make` gives a turn, or the turns of a conversation. Each conversation has a user of its own unless one is named. */
export function traffic(count, make, { seed = 1, user = undefined, at = 0 } = {}) {
  const random = dice(seed);
  return Array.from({ length: count }, (_, i) => ({
    id: `${seed}-${i}`,
    user: user?.(i) ?? `user-${seed}-${i}`,
    at: at + i,
    turns: [make(random, i)].flat(),
  }));
}

export const learn = (tools, conversations) => loadModel(train({ tools, conversations }), tools);

export const ask = (model, message, earlier = [], today = undefined) =>
  model.guess({ earlier, message, today });

/** The share of new turns on which the whole guess is right. */
export function accuracy(model, make) {
  const results = traffic(100, make, { seed: 999 }).flatMap(({ turns }) =>
    turns.map(({ message, label, today }, i) => {
      const { calls } = ask(model, message, turns.slice(0, i), today);
      return areSameCalls(calls, label);
    }),
  );
  return results.filter(Boolean).length / results.length;
}

export const SHOP = [
  tool('trackParcel', { code: STRING }),
  tool('findStore', { town: STRING }),
  tool('openingHours'),
  tool('closeAccount'),
];

export function shopTurn({ pick, name, below }) {
  const code = `PX-${1000 + below(9000)}`;
  const town = pick([name(), `${name()} ${name()}`]);
  const say = (...messages) =>
    pick(['', '', 'hello, ', 'quick one: ']) + pick(messages) + pick(['', '?', ' please']);
  return pick([
    turn(say(`where is parcel ${code}`, `track ${code}`, `has ${code} shipped`), [
      call('trackParcel', { code }),
    ]),
    turn(say(`find a store in ${town}`, `any branch near ${town}`), [call('findStore', { town })]),
    turn(say('when do you open', 'what are your opening hours', 'how late are you open'), [
      call('openingHours'),
    ]),
    turn(say('close my account', 'delete my profile for good', 'cancel my membership'), [
      call('closeAccount'),
    ]),
  ]);
}
