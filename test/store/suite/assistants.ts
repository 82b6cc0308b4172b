import { describe, expect, test } from 'vitest';
import {
  after,
  callFact,
  createLog,
  failure,
  NOON,
  open,
  PAGE,
  setDate,
  turnFact,
  turnOf,
  write,
} from '../fixtures.js';

const DAY = 86_400_000;

export function assistantsSuite(createUrl) {
  describe('assistants on one database', () => {
    test("cannot read, extend or erase each other's data", async () => {
      const url = await createUrl();
      const [shop, bank] = [
        await open(url, { assistantId: 'shop' }),
        await open(url, { assistantId: 'bank' }),
      ];
      const idempotency = { key: 'key', requestHash: 'hash', answer: '1', claims: true };
      const turn = await write(shop, turnOf(), {
        idempotency,
        turnFact: turnFact(),
        callFacts: [callFact()],
      });
      const id = turn.conversationId;

      expect([
        await bank.loadWindow('ann', id, 100),
        await bank.readConversation('ann', id, PAGE),
        await bank.findTurn(turn.turnId),
        await bank.findAnswer('ann', 'key'),
      ]).toEqual(Array(4).fill(undefined));
      expect((await bank.listConversations('ann', PAGE)).conversations).toEqual([]);
      expect(await bank.eraseConversation('ann', id)).toBe(false);
      await expect(write(bank, after(turn))).rejects.toEqual(failure('conversation_not_found'));

      const facts = { turnFact: turnFact({ inputTokens: 7 }), callFacts: [callFact({ tool: 'pay' })] };
      const own = await write(bank, turnOf(), { idempotency: { ...idempotency, answer: '2' }, ...facts });
      expect(await bank.toolAnalytics({})).toMatchObject([{ tool: 'pay' }]);
      expect(await bank.turnAnalytics({})).toMatchObject({
        total: { turns: 1, inputTokens: 7 },
        recent: [{ turnId: own.turnId }],
      });
      expect(await shop.toolAnalytics({ since: NOON, until: NOON + 1 })).toMatchObject([{ tool: 'search' }]);
      expect(await shop.findAnswer('ann', 'key')).toMatchObject({ answer: '1' });
    });

    test('each expire only their own conversations', async () => {
      const url = await createUrl();
      setDate(NOON);
      const shop = await open(url, { assistantId: 'shop' });
      const kept = await write(shop, turnOf());
      const gone = await write(await open(url, { assistantId: 'bank' }), turnOf());
      setDate(NOON + 2 * DAY);
      const bank = await open(url, { assistantId: 'bank', retentionDays: 1 });
      await expect.poll(() => bank.findTurn(gone.turnId)).toBeUndefined();
      await bank.close();
      expect(await shop.findTurn(kept.turnId)).toEqual(kept);
    });

    test('a newcomer is told, once, how a renamed assistant keeps its data', async () => {
      const [url, log] = [await createUrl(), createLog()];
      for (const assistantId of ['shop', 'shop', 'store', 'store']) await open(url, { assistantId, log });
      expect(log.warn.mock.calls).toEqual([[expect.stringContaining('`id`'), { others: ['shop'] }]]);
    });
  });
}
