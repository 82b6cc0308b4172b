import { expect, test } from 'vitest';
import { scoreCalls } from '../../src/eval/score-calls.js';

const call = (name, args = {}) => ({ name, arguments: args });

test('order counts only in a chain, and a repeat is a wrong tool', () => {
  const [a, b] = [call('a'), call('b')];
  expect(scoreCalls([a, b], [b, a]).toolsRight).toBe(true);
  expect(scoreCalls([a, b], [b, a], { ordered: true }).problems).toEqual(['expected a then b; got b then a']);
  expect(scoreCalls([a], [a, a]).toolsRight).toBe(false);
});

test('a loose expectation does not take the call that a strict one needs', () => {
  const calls = [call('a', { n: 1 }), call('a', { n: 2 })];
  expect(scoreCalls([call('a'), call('a', { n: 1 })], calls).argumentsRight).toBe(true);
  expect(scoreCalls([call('a', { n: 1 }), call('a', { n: 1 })], calls).problems).toEqual([
    'a.n: expected 1; got 2',
  ]);
});

test.each([
  [{ contains: 'SOUP' }, 'Loves soup.', true],
  [{ contains: 'soup' }, ['tea', 'Pea Soup'], true],
  [{ contains: 2 }, [1, 2], true],
  [{ contains: ['tea', 'soup'] }, ['tea'], false],
  [{ contains: 'undefined' }, undefined, false],
  ['soup', 'Soup', false],
  [4, '4', false],
  [{ a: 1, b: 2 }, { b: 2, a: 1 }, true],
])('%j against %j is %s', (wanted, actual, right) => {
  expect(scoreCalls([call('a', { x: wanted })], [call('a', { x: actual, other: 1 })]).argumentsRight).toBe(
    right,
  );
});
