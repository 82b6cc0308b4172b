import { describe, expect, test } from 'vitest';
import { after, NOON, never, open, turnFact, turnOf, write } from '../fixtures.js';

const LIMITS = { turns: 1000, turnsPerUser: 1000, chars: 1e9, conversations: 1e6, ms: 1e6 };

async function read(store, limits = {}) {
  const found = [];
  for await (const page of store.traffic.read({ ...LIMITS, ...limits }, never())) found.push(...page);
  return found;
}

const routed = (store, turn, fact = {}) => write(store, turn, { turnFact: turnFact(fact) });
const many = (store, count, userId) =>
  Promise.all(Array.from({ length: count }, () => routed(store, turnOf({ userId }))));

export function trafficSuite(createUrl) {
  describe('the traffic to learn from', { timeout: 120_000 }, () => {
    test("is the assistant's own conversations in which a model had a part, less huge turns", async () => {
      const url = await createUrl();
      const store = await open(url);
      const first = await routed(store, turnOf(), { servedBy: 'local' });
      const huge = await routed(store, after(first, { tokens: 50_000 }));
      await routed(store, after(huge), { servedBy: 'fallback' });
      await routed(store, turnOf(), { servedBy: 'local' });
      await write(store, turnOf());
      await routed(await open(url, { assistantId: 'other' }), turnOf());

      expect(await read(store)).toMatchObject([
        {
          id: first.conversationId,
          user: 'ann',
          turns: [
            { position: 1, byModel: false, transcript: first.transcript },
            { position: 3, byModel: true },
          ],
        },
      ]);
    });

    test('is bounded, and keeps room for others behind a flood', async () => {
      const store = await open(await createUrl());
      await many(store, 5, 'bob');
      const flood = await many(store, 600, 'ann');
      expect(new Set((await read(store)).map(({ id }) => id)).size).toBe(605);

      const found = await read(store, { turns: 100, turnsPerUser: 10 });
      expect(found.filter(({ user }) => user === 'bob')).toHaveLength(5);
      expect(found).toHaveLength(125);
      expect(found[0].id).toBe(flood.at(-1).conversationId);
      expect(await read(store, { chars: 1 })).toHaveLength(40);
    });

    test('has the end of a long conversation', async () => {
      const store = await open(await createUrl());
      let turn = await routed(store, turnOf());
      while (turn.position < 205) turn = await routed(store, after(turn));
      await many(store, 1, 'bob');
      expect((await read(store)).map(({ turns }) => [turns[0].position, turns.length])).toEqual([
        [1, 1],
        [6, 200],
      ]);
    });

    test('has its savings counted by tool, and priced by the calls whose cost is known', async () => {
      const store = await open(await createUrl());
      const facts = [
        { fastPath: 'taken', tool: 'hours', modelCalls: 0, costUsd: 0 },
        { prefetch: 'hit', tool: 'stock', modelCalls: 1, costUsd: 0.1 },
        { prefetch: 'miss', tool: 'stock', modelCalls: 2, costUsd: 0.5 },
        { tool: 'stock', modelCalls: 2, costUsd: null },
      ];
      for (const fact of facts) await routed(store, turnOf(), fact);
      expect(await store.savings({ since: NOON })).toEqual({
        taken: 1,
        prefetched: 1,
        costPerCallUsd: 0.2,
        byTool: new Map([
          ['hours', { taken: 1, prefetched: 0 }],
          ['stock', { taken: 0, prefetched: 1 }],
        ]),
      });
    });
  });
}
