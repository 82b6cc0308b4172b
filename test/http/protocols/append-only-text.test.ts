import fc from 'fast-check';
import { expect, it } from 'vitest';
import { AppendOnlyText, afterLastRestart } from '../../../src/http/protocols/reply-text.js';

function sentFor(attempts) {
  let sent = '';
  const text = new AppendOnlyText((piece) => {
    sent += piece;
  });
  for (const pieces of attempts) {
    text.reset();
    for (const piece of pieces) text.add(piece);
  }
  text.end();
  return sent;
}

it('skips what a retry repeats, however it is cut up', () => {
  expect(sentFor([['ab', 'c'], ['a'], ['a', 'bcd', 'e']])).toBe('abcde');
});

it('always leaves the last attempt, whole, after the last notice', () => {
  const attempts = fc.array(fc.array(fc.stringMatching(/^[ab]{1,3}$/), { maxLength: 4 }), { minLength: 1 });
  fc.assert(
    fc.property(attempts, (all) => afterLastRestart(sentFor(all)) === all.at(-1).join('')),
    { seed: 1, numRuns: 500 },
  );
});
