import { describe, expect, test } from 'vitest';
import { after, callFact, failure, NOON, open, PAGE, revised, setDate, turnOf, write } from '../fixtures.js';

const long = Array.from({ length: 3000 }, (_, index) => (index * 7919).toString(36)).join('');
const ODD_TEXTS = [
  '',
  'a',
  'a\0',
  'a\0b',
  'a\\u0000',
  '\ud800',
  '\udc00',
  '\ufffd',
  '😀',
  `'"; --`,
  long,
  `${long}.`,
];

export function historySuite(createUrl) {
  describe('turns', () => {
    test('are read back as written, also after a restart', async () => {
      const url = await createUrl();
      const first = await open(url);
      const turn = await write(first, turnOf({ text: 'a\0\ud800😀'.repeat(100_000), state: 'running' }));
      await first.close();
      const store = await open(url);
      expect(await store.findTurn(turn.turnId)).toEqual(turn);
      expect(await store.loadWindow('ann', turn.conversationId, 100)).toEqual({
        last: turn,
        earlier: [],
        unclaimed: false,
      });
    });

    test('a revision replaces its turn, once', async () => {
      const store = await open(await createUrl());
      const turn = await write(store, turnOf({ state: 'running' }));
      const next = await write(store, revised(turn, { state: 'waiting', view: '{}', tokens: 3 }));
      for (const stale of [turn, revised(turn), revised(revised(next))]) {
        await expect(write(store, stale)).rejects.toEqual(failure('conversation_busy'));
      }
      expect(await store.findTurn(turn.turnId)).toEqual(next);
    });

    test('writes that arrive together succeed or fail alone, and a failed one leaves nothing', async () => {
      const store = await open(await createUrl());
      const first = await write(store, turnOf());
      const rivals = [after(first), after(first), after(first), after(first, { position: 9 })];
      const outcomes = await Promise.allSettled(
        [...rivals, turnOf()].map((turn) => write(store, turn, { callFacts: [callFact()] })),
      );
      expect(outcomes.flatMap(({ reason }) => reason?.code ?? [])).toEqual(
        Array(3).fill('conversation_busy'),
      );
      expect(await store.toolAnalytics({})).toMatchObject([{ totalCalls: 2 }]);
      expect(await store.readConversation('ann', first.conversationId, PAGE)).toMatchObject({ turnCount: 2 });
    });

    test('the window holds the newest turns that fit, and skips none', async () => {
      const store = await open(await createUrl());
      let turn = await write(store, turnOf({ tokens: 1 }));
      for (const tokens of [50, 20, 30, 999]) turn = await write(store, after(turn, { tokens }));
      const sizes = async (budget) => {
        const { last, earlier } = await store.loadWindow('ann', turn.conversationId, budget);
        expect(last).toEqual(turn);
        return earlier.map(({ tokens }) => tokens);
      };
      expect(await sizes(0)).toEqual([]);
      expect(await sizes(49)).toEqual([30]);
      expect(await sizes(50)).toEqual([20, 30]);
      expect(await sizes(99.5)).toEqual([20, 30]);
      expect(await sizes(Number.POSITIVE_INFINITY)).toEqual([1, 50, 20, 30]);
    });

    test('a range of turns comes oldest first, from one conversation', async () => {
      const store = await open(await createUrl());
      await write(store, after(await write(store, turnOf())));
      let turn = await write(store, turnOf({ tokens: 1 }));
      for (const tokens of [50, 20, 30]) turn = await write(store, after(turn, { tokens }));
      expect(await store.loadTurns(turn.conversationId, { from: 2, to: 3 })).toEqual(
        [50, 20].map((tokens) => ({ tokens, transcript: turn.transcript })),
      );
    });

    test("another user's conversation is out of reach", async () => {
      const store = await open(await createUrl());
      const turn = await write(store, turnOf());
      const id = turn.conversationId;
      expect(await store.loadWindow('bob', id, 100)).toBeUndefined();
      expect(await store.readConversation('bob', id, PAGE)).toBeUndefined();
      expect(await store.eraseConversation('bob', id)).toBe(false);
      for (const theirs of [after(turn, { userId: 'bob' }), revised(turn, { userId: 'bob' })]) {
        await expect(write(store, theirs)).rejects.toEqual(failure('conversation_not_found'));
      }
      expect(await store.findTurn(turn.turnId)).toEqual(turn);
    });

    test('any text is a user, title, key or id of its own', async () => {
      const store = await open(await createUrl());
      const turns = [];
      for (const text of ODD_TEXTS) {
        const idempotency = { key: text, requestHash: text, answer: JSON.stringify(text), claims: true };
        turns.push(await write(store, turnOf({ userId: text }), { title: text, idempotency }));
      }
      for (const [index, text] of ODD_TEXTS.entries()) {
        const { turnId, conversationId } = turns[index];
        expect((await store.findTurn(turnId)).userId).toBe(text);
        expect((await store.listConversations(text, PAGE)).conversations).toMatchObject([{ title: text }]);
        expect(await store.findAnswer(text, text)).toEqual({
          requestHash: text,
          answer: JSON.stringify(text),
        });
        expect(await store.findTurn(`${turnId}\0${text}`)).toBeUndefined();
        expect(await store.loadWindow(text, `${conversationId}\0${text}`, 9)).toBeUndefined();
        expect(await store.readConversation(text, text, PAGE)).toBeUndefined();
        expect(await store.eraseConversation(text, text)).toBe(false);
      }
    });
  });

  describe('pages', () => {
    test('conversations are listed by last use, even within a millisecond', async () => {
      setDate(NOON + 5);
      const store = await open(await createUrl());
      const turns = {};
      for (const title of 'abcd') turns[title] = await write(store, turnOf(), { title });
      await write(store, turnOf(), { listed: false });
      await write(store, after(turns.b));

      const first = await store.listConversations('ann', { limit: 2 });
      const second = await store.listConversations('ann', { limit: 2, cursor: first.nextCursor });
      expect([...first.conversations, ...second.conversations].map(({ title }) => title)).toEqual([
        ...'bdca',
      ]);
      expect(second.nextCursor).toBeNull();
      expect(first.conversations[0]).toEqual({
        id: turns.b.conversationId,
        title: 'b',
        turnCount: 2,
        createdAt: '2026-03-10T12:00:00.000Z',
        updatedAt: '2026-03-10T12:00:00.005Z',
      });
    });

    test('turns are paged oldest first', async () => {
      const store = await open(await createUrl());
      const turns = [await write(store, turnOf())];
      for (const text of 'bcd') turns.push(await write(store, after(turns.at(-1), { text })));
      const read = (cursor) => store.readConversation('ann', turns[0].conversationId, { limit: 2, cursor });
      const first = await read();
      const second = await read(first.nextCursor);
      expect([...first.turns, ...second.turns]).toEqual(turns.map(({ state, view }) => ({ state, view })));
      expect(second.nextCursor).toBeNull();
      await expect(store.listConversations('ann', { limit: 2, cursor: first.nextCursor })).rejects.toEqual(
        failure('invalid_request'),
      );
    });

    test('a page of large turns ends early, and always moves on', async () => {
      const store = await open(await createUrl());
      const view = (megabytes) => ({ view: JSON.stringify('é'.repeat(megabytes * 500_000)) });
      let turn = await write(store, turnOf(view(1.5)));
      for (const size of [1.5, 1.5, 5, 0, 0]) turn = await write(store, after(turn, view(size)));
      const lengths = [];
      let cursor;
      do {
        const page = await store.readConversation('ann', turn.conversationId, { limit: 500, cursor });
        lengths.push(page.turns.length);
        cursor = page.nextCursor;
      } while (cursor);
      expect(lengths).toEqual([2, 1, 1, 2]);
    });

    test('a made-up cursor is refused', async () => {
      const store = await open(await createUrl());
      const { conversationId } = await write(store, turnOf());
      const forged = ['null', '{"after":1e30}', '{"after":-1}', '{"usedAt":1.5,"id":"a"}'];
      for (const cursor of [
        '',
        '\0',
        'nonsense',
        ...forged.map((json) => Buffer.from(json).toString('base64url')),
      ]) {
        const page = { limit: 2, cursor };
        await expect(store.listConversations('ann', page)).rejects.toEqual(failure('invalid_request'));
        await expect(store.readConversation('ann', conversationId, page)).rejects.toEqual(
          failure('invalid_request'),
        );
      }
    });
  });
}
