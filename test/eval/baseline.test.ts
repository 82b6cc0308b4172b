import { expect, test } from 'vitest';
import { compareWith, readBaseline } from '../../src/eval/baseline.js';
import { workspace } from '../batch/workspace.js';

const resultOf = (message, args, passed) => ({
  id: 'a',
  history: [],
  message,
  expect: { tools: [{ name: 'pay', arguments: args }] },
  passed,
  toolsRight: true,
  argumentsRight: passed,
});

test('a case is found again whatever the order of its keys and the form of its accents', async () => {
  const saved = { cases: [resultOf('thé'.normalize('NFD'), { a: 1, b: 2 }, true)] };
  const now = [resultOf('thé', { b: 2, a: 1 }, false)];
  const baseline = await readBaseline(workspace({ run: JSON.stringify(saved) }).path('run'), now);
  expect(compareWith(baseline, now)).toEqual({ compared: 1, regressed: ['a'], improved: [] });
});
