import { describe, expect, it } from 'vitest';
import { DriftPoll, DriftWatch } from '../../src/learning/drift.js';
import { lowerBound, thresholdsOf } from '../../src/learning/trust.js';

const policy = {
  agreement: 0.95,
  mayTake: (tool) => tool === 'read',
  mayPrefetch: (tool) => tool !== 'write',
};

/** `count` guesses of one probability, of which `right` agreed. */
const guesses = (count, right, probability, { tool = 'read', weight = 1, rulesAgree } = {}) =>
  Array.from({ length: count }, (_, at) => ({
    weight,
    wanted: [tool],
    learned: { tools: tool ? [tool] : [], probability, agreed: at < right },
    rules: rulesAgree === undefined ? undefined : { tools: [tool], probability: 0.5, agreed: rulesAgree },
  }));

it("gives Wilson's lower bound", () => {
  expect([lowerBound(0, 0), lowerBound(0, 10)]).toEqual([0, expect.closeTo(0)]);
  expect(lowerBound(90, 100)).toBeCloseTo(0.8396, 3);
  expect(lowerBound(51, 51)).toBeLessThan(0.95);
  expect(lowerBound(52, 52)).toBeGreaterThan(0.95);
});

describe("the fast path's threshold", () => {
  it('is the lowest at which the bound holds', () => {
    const evidence = [...guesses(300, 299, 0.99), ...guesses(100, 94, 0.8), ...guesses(100, 70, 0.6)];
    expect(thresholdsOf(evidence, policy).fastPath).toBeCloseTo(0.75);
    expect(thresholdsOf(evidence, { ...policy, agreement: 0.98 }).fastPath).toBeCloseTo(0.94);
  });

  it.each([
    ['no evidence', []],
    ['a bound that holds with nothing in reserve', guesses(5000, 4800, 0.99)],
    ['too little', guesses(30, 30, 0.99)],
    ['a few samples that stand for many turns', guesses(30, 30, 0.99, { weight: 40 })],
    ['a share of 95% that is not shown beyond doubt', guesses(200, 191, 0.99)],
    [
      'evidence of other tools and of no call',
      [...guesses(500, 500, 0.99, { tool: 'write' }), ...guesses(500, 500, 0.99, { tool: '' })],
    ],
  ])('keeps it out with %s', (_what, evidence) => {
    expect(thresholdsOf(evidence, policy).fastPath).toBe(Number.POSITIVE_INFINITY);
  });
});

describe("prefetch's threshold", () => {
  const likely = guesses(700, 650, 0.9, { tool: 'slow' });

  it('wastes a call on at most 12% of turns', () => {
    expect(
      thresholdsOf([...likely, ...guesses(100, 60, 0.5), ...guesses(200, 100, 0.4)], policy),
    ).toMatchObject({
      prefetch: expect.closeTo(0.45),
      prefetchAgreement: 710 / 800,
    });
  });

  it('counts a sample as the turns that it stands for', () => {
    const rest = guesses(900, 900, 0.9, { tool: '' });
    expect(thresholdsOf([...rest, ...guesses(100, 75, 0.5)], policy).prefetch).toBeCloseTo(0.45);
    expect(thresholdsOf([...rest, ...guesses(100, 75, 0.5, { weight: 40 })], policy).prefetch).toBe(
      Number.POSITIVE_INFINITY,
    );
  });

  it('leaves out guesses that are hardly ever right, although there is room', () => {
    expect(thresholdsOf([...likely, ...guesses(15, 1, 0.1)], policy).prefetch).toBeCloseTo(0.85);
  });
});

it('in an outage, the learner leads from where it beats the rules', () => {
  const better = guesses(50, 45, 0.8, { rulesAgree: false });
  const worse = guesses(50, 20, 0.3, { rulesAgree: true });
  expect(
    [better, [...better, ...worse], worse].map((evidence) => thresholdsOf(evidence, policy).outage),
  ).toEqual([0.05, 0.8, Number.POSITIVE_INFINITY]);
});

describe('the drift watch', () => {
  /** Runs turns whose guess is wrong once in `missEvery` samples. */
  function run(watch, { turns, missEvery, isWithdrawn = false, expected = 0.95 }) {
    let samples = 0;
    for (let turn = 1; turn <= turns; turn++) {
      if (!isWithdrawn && !watch.sample()) continue;
      if (watch.observe(++samples % missEvery !== 0, { expected, isWithdrawn }) !== isWithdrawn)
        return { changedAt: turn };
    }
    return { samples };
  }

  it('sends few turns to the model while they agree', () => {
    expect(run(new DriftWatch(), { turns: 20_000, missEvery: 30 }).samples).toBeLessThan(20_000 * 0.04);
  });

  it.each([
    [0.95, 1, 80],
    [0.95, 4, 700],
    [0.8, 1, 110],
  ])(
    'expecting %d, withdraws when one guess in %d is wrong, within %d turns',
    (expected, missEvery, turns) => {
      expect(run(new DriftWatch(), { turns, missEvery, expected }).changedAt).toBeGreaterThan(0);
    },
  );

  it('comes back only when agreement has', () => {
    expect(run(new DriftWatch(), { turns: 2000, missEvery: 5, isWithdrawn: true }).changedAt).toBeUndefined();
    expect(run(new DriftWatch(), { turns: 100, missEvery: 40, isWithdrawn: true }).changedAt).toBeGreaterThan(
      40,
    );
  });
});

describe('the drift poll', () => {
  /** Plays turns of `[user, whether the guess is right]`, and gives the share that guesses took. */
  function start({ isWithdrawn = false } = {}) {
    const poll = new DriftPoll();
    const state = { expected: 0.95, isWithdrawn };
    function play(turns, turnAt) {
      let taken = 0;
      for (let at = 0; at < turns; at++) {
        const [user, agreed] = turnAt(at);
        if (poll.meet(user)) state.isWithdrawn = false;
        if (poll.sample(user, state.isWithdrawn)) state.isWithdrawn = poll.observe(user, agreed, state);
        else taken++;
      }
      return taken / turns;
    }
    return { state, play };
  }
  const among = (users, agreed) => (at) => [`user-${at % users}`, agreed];

  it.each([
    [1, 80],
    [2, 250],
    [4, 200],
    [1000, 100],
  ])('withdraws when %i users disagree, within %i turns, and comes back', (users, turns) => {
    const { state, play } = start();
    play(turns, among(users, false));
    expect(state.isWithdrawn).toBe(true);
    play(100, among(users, true));
    expect(state.isWithdrawn).toBe(false);
  });

  it.each([0, 1, 40])('withdraws for one user alone, who came after %i others', (users) => {
    const { state, play } = start();
    play(users, among(users, true));
    play(1000, () => ['loud', false]);
    expect(play(200, among(users || 3, true))).toBeGreaterThan(0.9);
    expect([state.isWithdrawn, play(50, () => ['loud', false])]).toEqual([false, 0]);
  });

  it('comes back for one user alone', () => {
    const { state, play } = start({ isWithdrawn: true });
    play(10, among(10, false));
    expect(play(1000, () => ['loud', true])).toBeGreaterThan(0.9);
    expect([state.isWithdrawn, play(50, among(10, false))]).toEqual([true, 0]);
  });

  it('is not kept in by one user who sends most turns', () => {
    const { state, play } = start();
    play(5000, (at) => (at % 7 ? ['loud', true] : [`user-${at}`, false]));
    expect(state.isWithdrawn).toBe(true);
  });
});
