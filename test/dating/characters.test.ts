import fc from 'fast-check';
import { expect, it } from 'vitest';
import { countCharacters } from '../../src/dating/writing/characters.js';

it('counts a long text as the segmenter counts it whole', () => {
  const parts = fc.constantFrom('a', 'é', '🇫', '🇷', '👩', '🏽', '\u200d', '\r', '\n', '\u0301'.repeat(300));
  fc.assert(
    fc.property(fc.array(parts, { minLength: 200, maxLength: 400 }), (pieces) => {
      const text = pieces.join('');
      expect(countCharacters(text)).toBe([...new Intl.Segmenter().segment(text)].length);
    }),
    { seed: 7, numRuns: 40 },
  );
});
