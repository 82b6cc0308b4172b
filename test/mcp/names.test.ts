import fc from 'fast-check';
import { expect, test } from 'vitest';
import { legalNames } from '../../src/mcp/names.js';

test('any names become legal and distinct, in any order', () => {
  const name = fc.string({
    unit: fc.constantFrom(...'ab._/ 天😀'),
    minLength: 1,
    maxLength: 25,
    size: 'max',
  });
  fc.assert(
    fc.property(fc.uniqueArray(name, { maxLength: 30 }), (names) => {
      const legal = names.map(legalNames(names, 12));
      for (const one of legal) expect(one).toMatch(/^[\w-]{1,12}$/);
      expect(new Set(legal).size).toBe(names.length);
      expect(names.map(legalNames(names.toReversed(), 12))).toEqual(legal);
    }),
    { seed: 7 },
  );
});

test('a name that was legal keeps its form in a clash', () => {
  const names = ['a.b', 'a_b', 'c/d'];
  expect(names.map(legalNames(names, 64))).toEqual(['a_b_2e7336dc', 'a_b', 'c_d']);
});
