import { describe, expect, test } from 'vitest';
import { openDatabase } from '../../../src/store/open-database.js';
import { failure, open, turnOf, write } from '../fixtures.js';

export function lifecycleSuite(createUrl) {
  describe('opening and closing', () => {
    test('instances that start together all get the same database', async () => {
      const url = await createUrl();
      const stores = await Promise.all(Array.from({ length: 6 }, () => open(url)));
      const turn = await write(stores[0], turnOf());
      for (const store of stores) expect(await store.findTurn(turn.turnId)).toEqual(turn);
    });

    test('a database from a newer release is refused', async () => {
      const url = await createUrl();
      const database = await openDatabase(url);
      await database.transact([
        database.builder.insertInto('router_migrations').values({ version: 99 }).compile(),
      ]);
      await database.close();
      await expect(open(url)).rejects.toMatchObject({
        name: 'SetupError',
        message: expect.stringMatching(/DATABASE_URL.*newer release \(schema 99/),
      });
    });

    test('closing lets a write finish, and later calls fail plainly', async () => {
      const url = await createUrl();
      const store = await open(url);
      expect(await store.isUp()).toBe(true);
      const [turn] = await Promise.all([write(store, turnOf()), store.close()]);
      expect(await store.isUp()).toBe(false);
      await expect(store.findTurn('id')).rejects.toEqual(failure('database_unavailable'));
      await expect(write(store, turnOf())).rejects.toEqual(failure('database_unavailable'));
      expect(await (await open(url)).findTurn(turn.turnId)).toEqual(turn);
    });
  });
}
