import fc from 'fast-check';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { rankTools } from '../../src/ranking/rank-tools.js';

const tools = [
  { name: 'getWeather', description: 'Gives the forecast for a city.' },
  { name: 'cancel_subscription', description: 'Ends a paid plan.' },
  { name: 'findMovies', description: 'Lists what is showing.' },
  { name: 'ledger', description: 'Account figures.', examples: ['am I broke', 'what is left in checking'] },
  {
    name: 'place',
    description: 'Places it.',
    parameters: z.object({ toppings: z.array(z.enum(['anchovy', 'olive'])).optional() }),
  },
  {
    name: 'report',
    description: 'Makes one.',
    parameters: {
      type: 'object',
      properties: { rows: { type: 'array', items: { $ref: '#/$defs/row' } } },
      $defs: { row: { properties: { id: { description: 'A turbine serial' } } } },
    },
  },
  { name: 'yuding', description: '预订餐厅的座位' },
  { name: 'perevod', description: 'Перевод денег между счетами' },
  { name: 'horaires', description: 'Donne les heures des musées' },
];
const rank = rankTools(tools);

it.each([
  ['a word of the name', 'weather in Oslo', 'getWeather'],
  ['another form of a word', 'I was cancelling yesterday', 'cancel_subscription'],
  ['a typo', 'my subscirption', 'cancel_subscription'],
  ['a related word', 'any good film?', 'findMovies'],
  ['an example', 'how much is left in my checking', 'ledger'],
  ['a choice in a zod schema', 'extra anchovies', 'place'],
  ['a description deep in a JSON Schema', 'turbine 12', 'report'],
  ['a script without spaces', '我想预订一个座位', 'yuding'],
  ['an inflected language', 'переведи деньги', 'perevod'],
  ['a word typed without its accent', 'MUSEES', 'horaires'],
])('finds a tool by %s', (_, message, name) => {
  expect(rank(message)[0]).toEqual({ name, score: expect.toSatisfy((score) => score > 0) });
});

it('learns from examples the word that tells two similar tools apart', () => {
  const cards = ['visa card', 'credit card', 'bank card', 'debit card'];
  const [plain, taught] = [false, true].map((asExamples) =>
    rankTools(
      ['limit', 'raise limit'].map((ask, at) => {
        const texts = cards.map((card) => `${ask} on my ${card}`);
        return {
          name: `t${at}`,
          description: asExamples ? '' : texts.join(' '),
          examples: asExamples ? texts : [],
        };
      }),
    )('raise limit on my card'),
  );
  expect(taught[0].name).toBe('t1');
  expect(taught[0].score - taught[1].score).toBeGreaterThan(plain[0].score - plain[1].score);
});

it('keeps the order of the catalogue when nothing matches', () => {
  expect(rank('')).toEqual(tools.map(({ name }) => ({ name, score: 0 })));
});

it('copes with no tools, and with tools that have no words', () => {
  expect(rankTools([])('hello')).toEqual([]);
  expect(rankTools([{ name: '_', description: '', examples: ['', '🙂'] }])('hello')).toEqual([
    { name: '_', score: 0 },
  ]);
});

it('ranks every tool for any text, best first, whatever was asked before', () => {
  const fresh = (message) => rankTools(tools)(message);
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: 'binary' }), fc.lorem()), (message) => {
      const ranked = rank(message);
      const scores = ranked.map(({ score }) => score);
      expect(ranked).toHaveLength(tools.length);
      expect(scores.every((score) => score >= 0 && Number.isFinite(score))).toBe(true);
      expect(scores).toEqual(scores.toSorted((a, b) => b - a));
      expect(ranked).toEqual(fresh(message));
    }),
    { seed: 1, numRuns: 60 },
  );
});
