import { describe, expect, test } from 'vitest';
import { never, open } from '../fixtures.js';

export function locksSuite(createUrl) {
  describe('locks', () => {
    test('are held by one at a time, in order of arrival', async () => {
      const { locks } = await open(await createUrl());
      const events = [];
      const places = Array.from({ length: 25 }, (_, place) => place);
      await Promise.all(
        places.map(async (place) => {
          const { release } = await locks.acquire('name', never());
          events.push(place);
          expect(await locks.isHeld('name')).toBe(true);
          events.push(place);
          await release();
        }),
      );
      expect(events).toEqual(places.flatMap((place) => [place, place]));
      await expect.poll(() => locks.isHeld('name')).toBe(false);
    });

    test('of different names are all held at once', async () => {
      const { locks } = await open(await createUrl());
      const names = [
        'a',
        'a\0',
        '\ud800',
        '\udc00',
        ...Array.from({ length: 30 }, (_, n) => `${'x'.repeat(9000)}${n}`),
      ];
      await Promise.all(names.map((name) => locks.acquire(name, never())));
      expect(await Promise.all(names.map((name) => locks.isHeld(name)))).not.toContain(false);
      expect(await locks.isHeld('b')).toBe(false);
    });

    test('a waiter that gives up leaves the queue', async () => {
      const { locks } = await open(await createUrl());
      expect(await locks.acquire('name', AbortSignal.abort())).toBeUndefined();
      const { release } = await locks.acquire('name', never());
      const impatient = locks.acquire('name', AbortSignal.timeout(50));
      const patient = locks.acquire('name', never());
      expect(await impatient).toBeUndefined();
      await release();
      expect(await patient).toHaveProperty('release');
    });

    test("releasing twice does not free the next holder's lock", async () => {
      const { locks } = await open(await createUrl());
      const { release } = await locks.acquire('name', never());
      await release();
      await locks.acquire('name', never());
      await release();
      expect(await locks.isHeld('name')).toBe(true);
    });
  });
}
