import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { ToolError } from '../../src/index.js';
import { codeStep, fanOut, parallel, sequence, settle, withFallback } from '../../src/pipeline/index.js';
import { calls, latch } from '../support/test-app.js';
import { ask, asTool, promptOf } from './as-tool.js';

const scored = z.object({ score: z.int().max(10) });
const throwing = (name, error) =>
  codeStep(name, () => {
    throw error;
  });

describe('by default', () => {
  it('a failure stops the pipeline and names its step, however deep', async () => {
    const steps = sequence(ask('first'), parallel({ inner: codeStep('outer', ask('second')) }), ask('third'));
    const { run, model } = await asTool(steps, { script: ['one', { refusal: 'No.' }] });
    expect((await run()).error).toEqual({
      code: 'tool_failed',
      message: 'Step "second" failed. The model refused the request.',
    });
    expect(model.requests).toHaveLength(2);
  });

  it("a ToolError's message is shown, and any other error is only logged", async () => {
    const shown = await asTool(throwing('stock', new ToolError('None is left.')));
    expect((await shown.run()).error.message).toBe('Step "stock" failed. None is left.');

    const hidden = await asTool(throwing('stock', new Error('the table is locked')));
    expect((await hidden.run()).error.message).toBe('Step "stock" failed.');
    expect(JSON.stringify(hidden.logs)).toContain('the table is locked');
  });

  it('a failure aborts the steps beside it and starts no more', async () => {
    const signals = [];
    const item = codeStep('item', async (number, { signal }) => {
      signals.push(signal);
      if (number === 2) throw new ToolError('Two is bad.');
      await new Promise((resolve) => signal.addEventListener('abort', resolve));
    });
    const { run } = await asTool(sequence(async () => [1, 2, 3, 4], fanOut(item, { concurrency: 2 })));
    expect((await run()).error.message).toBe('Step "item" failed. Two is bad.');
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, true]);
  });
});

describe('settle', () => {
  it.each([
    ['no_model', undefined],
    ['unavailable', [{ status: 500 }]],
    ['refusal', [{ refusal: 'No.' }]],
    ['truncated', [{ text: '{"score": 1}', finish: 'length' }]],
    ['invalid_output', () => '{"score": 11}'],
  ])('returns what is done after %s', async (code, script) => {
    const steps = sequence(
      codeStep('load', () => 'tea'),
      ask('score', { schema: scored }),
      ask('never'),
    );
    const { run } = await asTool(settle(steps), { script });
    expect((await run()).result).toEqual({
      ok: false,
      error: { step: 'score', code, message: expect.stringContaining('Step "score" failed.') },
      done: [{ step: 'load', output: 'tea' }],
    });
  });

  it('keeps a failure to its item inside fanOut, and an outer settle still hears of each step', async () => {
    const steps = sequence(
      async () => [1, 2],
      codeStep('all', fanOut(settle(ask('n')))),
      throwing('last', new Error()),
    );
    const { run } = await asTool(settle(steps), {
      script: (body) => (promptOf(body) === 'n 1' ? { refusal: 'No.' } : 'two'),
    });
    expect((await run()).result).toMatchObject({
      error: { step: 'last', code: 'failed' },
      done: [
        { step: 'n', output: 'two' },
        {
          step: 'all',
          output: [
            { ok: false, done: [] },
            { ok: true, value: 'two' },
          ],
        },
      ],
    });
  });

  it('lets the error of an unnamed function through', async () => {
    const { run } = await asTool(settle(() => Promise.reject(new ToolError('Not a step.'))));
    expect((await run()).error.message).toBe('Not a step.');
  });
});

describe('withFallback', () => {
  const byModel = ask('model', { schema: scored });
  const byRules = codeStep('rules', ({ score }) => ({ score }));

  it.each([
    ['a good answer', ['{"score": 9}'], 9],
    ['no model', undefined, 5],
    ['an outage', [{ status: 500 }], 5],
    ['invalid answers', () => 'nine', 5],
  ])('takes the first step that works, after %s', async (_name, script, score) => {
    const { run } = await asTool(withFallback(scored, byModel, byRules), { script });
    expect((await run({ score: 5 })).result).toEqual({ score });
  });

  it('holds a fallback to the same schema', async () => {
    const { run } = await asTool(withFallback(scored, byModel, byRules));
    expect((await run({ score: 50 })).error.message).toMatch(
      /^Step "rules" failed\. Its output is not valid: score/,
    );

    const third = await asTool(withFallback(scored, byModel, byRules, async () => ({ score: 0 })));
    expect((await third.run({ score: 50 })).result).toEqual({ score: 0 });
  });

  it('has time to run when the model hangs', async () => {
    const { run } = await asTool(withFallback(scored, byModel, byRules), {
      script: [{ hang: true }],
      traits: { timeoutMs: 3000 },
    });
    expect((await run({ score: 5 })).result).toEqual({ score: 5 });
  });
});

describe('an error that a pipeline carries on from', () => {
  const locked = throwing('stock', new Error('the table is locked'));
  const spare = async () => ({ score: 1 });
  const errorsLogged = async (step) => {
    const { run, logs } = await asTool(step);
    const record = await run();
    expect(JSON.stringify(record)).not.toContain('locked');
    return logs.filter(({ level }) => level === 'error').map(({ tool, cause }) => [tool, cause]);
  };

  it.each([
    ['settle', settle(locked)],
    ['withFallback', withFallback(scored, locked, spare)],
    ['both, nested', parallel({ only: settle(withFallback(scored, ask('model'), locked)) })],
    ['a fallback that fails too', withFallback(scored, ask('model'), locked)],
  ])('is logged once: %s', async (_name, step) => {
    expect(await errorsLogged(step)).toEqual([['pipe', 'the table is locked']]);
  });

  it('is not logged when it is an expected failure', async () => {
    const soldOut = throwing('stock', new ToolError('None is left.'));
    expect(await errorsLogged(withFallback(scored, ask('model'), soldOut, spare))).toEqual([]);
  });
});

it('an abort ends the model call, and neither a later step nor a fallback runs', async () => {
  const later = vi.fn();
  const ended = latch();
  const steps = settle(withFallback(z.string(), sequence(ask('slow'), later), later));
  const watched = (input, context) =>
    steps(input, context).then(
      () => ended.open('returned'),
      () => ended.open('rejected'),
    );
  const { post, model } = await asTool(watched, { script: [calls(['pipe']), { hang: true }] });
  const client = new AbortController();
  post('/chat', { message: 'go' }, {}, client.signal).catch(() => {});
  await vi.waitFor(() => expect(model.requests).toHaveLength(2), 10_000);
  client.abort();
  expect(await ended.opened).toBe('rejected');
  expect(later).not.toHaveBeenCalled();
});
