import { describe, expect, test } from 'vitest';
import { DAY_MS } from '../../../src/store/time.js';
import { attachment, loaded, textFile } from '../../support/files.js';
import { after, NOON, open, revised, rowsOf, setDate, turnOf, write } from '../fixtures.js';

const ALL = { from: 1, to: 99, maxBytes: 2 ** 30, maxFiles: 99 };

export function attachmentsSuite(createUrl) {
  describe('attachments', () => {
    test('come back byte for byte and in order, and are stored by the first write alone', async () => {
      const store = await open(await createUrl());
      const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
      const attachments = [loaded(attachment('é "1".png', 'image/png', everyByte, 300_000)), textFile('a')];
      const turn = await write(store, turnOf({ state: 'running' }), { attachments });
      await write(store, revised(turn), { attachments });
      await write(store, turnOf(), { attachments: [textFile('of another conversation')] });
      const plain = (files) => files.map((file) => ({ ...file, data: file.data.toString('hex') }));
      expect(plain(await store.loadAttachments(turn.conversationId, ALL))).toEqual(plain(attachments));
    });

    test('are loaded by whole messages, the newest that fit', async () => {
      const store = await open(await createUrl());
      let turn: ReturnType<typeof turnOf>;
      for (const names of ['a', 'bc', 'd', 'e']) {
        const attachments = [...names].map((name) => textFile('0123456789', name));
        turn = await write(store, turn ? after(turn) : turnOf(), { attachments });
      }
      const names = async (query) =>
        (await store.loadAttachments(turn.conversationId, { ...ALL, ...query }))
          .map(({ name }) => name)
          .join('');
      expect(await names({ from: 2, to: 3 })).toBe('bcd');
      expect(await names({ maxBytes: 39 })).toBe('de');
      expect(await names({ to: 3, maxFiles: 3 })).toBe('bcd');
    });

    test('are not kept by a write that fails', async () => {
      const url = await createUrl();
      const store = await open(url);
      const turn = await write(store, turnOf());
      await write(store, after(turn));
      await expect(write(store, after(turn), { attachments: [textFile('late')] })).rejects.toThrow(
        /took over/,
      );
      expect(await rowsOf(url, 'router_attachments')).toEqual([]);
    });

    test('go with their conversation, by hand or by retention', async () => {
      const url = await createUrl();
      setDate(NOON);
      const store = await open(url);
      const turn = await write(store, turnOf(), { attachments: [textFile('a')] });
      await write(store, turnOf(), { attachments: [textFile('bb')] });
      await store.eraseConversation('bob', turn.conversationId);
      expect(await rowsOf(url, 'router_attachments')).toHaveLength(2);
      await store.eraseConversation('ann', turn.conversationId);
      expect(await rowsOf(url, 'router_attachments')).toMatchObject([{ size: 2 }]);

      setDate(NOON + 8 * DAY_MS);
      await open(url, { retentionDays: 7 });
      await expect.poll(() => rowsOf(url, 'router_attachments'), { timeout: 20_000 }).toEqual([]);
    });
  });
}
