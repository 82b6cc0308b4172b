import { describe, expect, test } from 'vitest';
import { after, failure, never, open, PAGE, revised, turnOf, write } from '../fixtures.js';

const superseded = failure('conversation_busy');
const claim = (answer) => ({ idempotency: { key: 'key', requestHash: 'hash', answer, claims: true } });
const running = () => turnOf({ state: 'running' });

/** `expireLocks(url)` makes every lease run out, as a frozen process would find. */
export function fencingSuite(createUrl, expireLocks) {
  const openTwo = async () => {
    const url = await createUrl();
    return { url, one: await open(url), other: await open(url) };
  };

  describe('a write', () => {
    test('claims its key for one request alone, with no lock at all', async () => {
      const { one, other } = await openTwo();
      const outcomes = await Promise.allSettled(
        [one, other, one, other].map((store, place) => write(store, running(), claim(String(place)))),
      );
      const winner = outcomes.findIndex(({ status }) => status === 'fulfilled');
      expect(outcomes.flatMap(({ reason }) => reason ?? [])).toEqual(Array(3).fill(superseded));
      expect(await one.findAnswer('ann', 'key')).toMatchObject({ answer: String(winner) });
      expect((await one.listConversations('ann', PAGE)).conversations).toHaveLength(1);
    });

    test('fails once its lock has passed on, before the new holder has written and after', async () => {
      const { url, one, other } = await openTwo();
      const locks = [await one.locks.acquire('name', never())];
      const turn = await write(one, running(), { locks });
      const next = other.locks.acquire('name', never());
      let taken;
      next.then((lock) => (taken = lock));
      await expect.poll(() => expireLocks(url).then(() => taken)).toBeDefined();

      await expect(write(one, revised(turn), { locks })).rejects.toEqual(superseded);
      await write(other, after(turn), { locks: [taken] });
      await taken.release();
      await expect(write(one, revised(turn, { state: 'completed' }), { locks })).rejects.toEqual(superseded);
      expect(await one.findTurn(turn.turnId)).toEqual(turn);
    });

    test('succeeds past its lease while nobody else has asked for the lock', async () => {
      const { url, one } = await openTwo();
      const locks = [await one.locks.acquire('name', never())];
      await expireLocks(url);
      await open(url);
      const turn = await write(one, running(), { locks });
      expect(await one.findTurn(turn.turnId)).toEqual(turn);
    });

    test('ahead of a side effect makes a lazy lock hold off other instances', async () => {
      const { one, other } = await openTwo();
      const lock = await one.locks.acquire('name', never(), { lazy: true });
      await write(one, running(), { locks: [lock] });
      expect(await other.locks.isHeld('name')).toBe(true);
      expect(await other.locks.acquire('name', AbortSignal.timeout(100), { lazy: true })).toBeUndefined();
      await lock.release();
      expect(await other.locks.acquire('name', never(), { lazy: true })).toHaveProperty('release');
    });
  });
}
