import { expect, test } from 'vitest';
import { isDue } from '../../../src/router/learning/schedule.js';

const [SECOND, HOUR, NOW] = [1000, 3_600_000, 1e12];

/** `last` is a training of `ms` on `stored` turns, which ended `ago`. */
function due({ last, state, ...given }) {
  const { ago = HOUR, ms = SECOND, stored = 1000, outcome = 'replaced' } = last ?? {};
  const training = { at: NOW - ago, durationMs: ms, outcome, turns: { stored, labelled: 0 } };
  return isDue(
    {
      newTurns: 0,
      erasures: 0,
      forgotten: 0,
      failures: 0,
      triedAt: last ? NOW - ago - ms : 0,
      withdrawnAt: { fastPath: 0, prefetch: 0 },
      lastTraining: last ? JSON.stringify(training) : null,
      ...state,
    },
    { now: NOW, isAuto: true, erasuresSettled: true, isOutdated: false, isQuiet: false, ...given },
  );
}

const recent = { ago: 5 * SECOND };
const erased = { erasures: 1 };
const failed = (failures, ago) => ({ newTurns: 100, failures, triedAt: NOW - ago });

test.each([
  [false, 'before 100 turns', { state: { newTurns: 99 } }],
  [true, 'at 100 turns, however busy', { state: { newTurns: 100 } }],
  [false, 'under manual', { state: { newTurns: 5000 }, isAuto: false, isOutdated: true }],
  [false, 'on little growth', { last: {}, state: { newTurns: 499 } }],
  [true, 'on growth by half', { last: {}, state: { newTurns: 500 } }],
  [false, 'soon again on a busy server', { last: recent, state: { newTurns: 5000 } }],
  [true, 'soon again on a quiet one', { last: recent, state: { newTurns: 500 }, isQuiet: true }],
  [
    false,
    'soon again once a training is long',
    { last: { ...recent, stored: 2500 }, state: { newTurns: 9000 }, isQuiet: true },
  ],
  [true, 'on old evidence', { last: { ago: 7 * HOUR }, state: { newTurns: 20 } }],
  [false, 'with no traffic', { last: { ago: 700 * HOUR } }],
  [
    true,
    'after a withdrawal',
    { last: {}, state: { newTurns: 20, withdrawnAt: { fastPath: NOW, prefetch: 0 } } },
  ],
  [
    false,
    'twice for a withdrawal',
    { last: {}, state: { newTurns: 20, withdrawnAt: { fastPath: 5, prefetch: 0 } } },
  ],
  [true, 'after an erasure, under manual', { last: recent, state: erased, isAuto: false }],
  [false, 'while erasures keep coming', { last: {}, state: erased, erasuresSettled: false }],
  [false, 'for each erasure where that is costly', { last: { ...recent, ms: 20 * SECOND }, state: erased }],
  [false, 'after an erasure with no result', { last: { outcome: 'empty' }, state: erased }],
  [false, 'after an erasure with no training', { state: erased }],
  [false, 'right after a crash', { state: failed(1, 5 * SECOND) }],
  [true, 'a while after a crash', { state: failed(1, 11 * SECOND) }],
  [false, 'as soon after many', { state: failed(6, HOUR) }],
])('%s: %s', (expected, _when, given) => {
  expect(due(given)).toBe(expected);
});
