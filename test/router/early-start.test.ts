import { describe, expect, it } from 'vitest';
import { latch, listen, startApp, tool } from '../support/test-app.js';

const chunk = (delta, finish_reason = null) =>
  `data: ${JSON.stringify({ choices: [{ index: 0, delta, finish_reason }] })}\n\n`;
const call = (index, name) =>
  chunk({ tool_calls: [{ index, id: `c${index}`, function: { name, arguments: '{"n":1}' } }] });

/** Streams calls to `read` and `write`, then holds the reply open until `read` has started. */
async function startHeldStream(finish) {
  const started = latch();
  const read = tool('read', { readOnly: true, execute: () => started.open() });
  const write = tool('write');
  let writesBeforeEnd;
  const url = await listen(async (req, res) => {
    req.resume();
    res.writeHead(200, { 'content-type': 'text/event-stream' });
    if (writesBeforeEnd !== undefined) return res.end(chunk({ content: 'Done.' }, 'stop'));
    res.write(call(0, 'read') + call(1, 'write'));
    await started.opened;
    writesBeforeEnd = write.runs.length;
    res.end(chunk({}, finish));
  });
  const { stream } = await startApp({ tools: [read, write], settings: { OPENAI_BASE_URL: url } });
  return { ...(await stream('Go')), read, write, writesBeforeEnd };
}

describe('while a reply is still streaming', () => {
  it('a readOnly call starts, once, and a side effect does not', async () => {
    const { answer, read, writesBeforeEnd } = await startHeldStream('tool_calls');
    expect(writesBeforeEnd).toBe(0);
    expect(answer.toolsCalled).toEqual(['read', 'write']);
    expect(read.runs).toHaveLength(1);
  });

  it('an early result is dropped when the reply turns out to be cut off', async () => {
    const { answer, write } = await startHeldStream('length');
    expect(answer.toolCalls.map(({ error }) => error.code)).toEqual([
      'invalid_arguments',
      'invalid_arguments',
    ]);
    expect(write.runs).toEqual([]);
  });
});
