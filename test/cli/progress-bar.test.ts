import { expect, test } from 'vitest';
import { ProgressBar } from '../../src/cli/progress-bar.js';

function writtenTo(isTTY) {
  const written = [];
  const bar = new ProgressBar({ total: 4, done: 2 }, { isTTY, write: (text) => written.push(text) });
  for (const failed of [true, false]) bar.advance({ failed });
  bar.clear();
  return written;
}

test('a terminal sees the bar fill and go', () => {
  const written = writtenTo(true);
  expect(written[0]).toContain('[############------------] 2/4, 0 failed');
  expect(written.slice(-2)).toEqual([expect.stringContaining('#] 4/4, 1 failed'), '\r\x1b[K']);
});

test('anything else sees nothing', () => {
  expect(writtenTo(false)).toEqual([]);
});
