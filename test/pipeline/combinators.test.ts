import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { codeStep, fanOut, keep, modelStep, parallel, sequence, when } from '../../src/pipeline/index.js';
import { latch, scriptedModel } from '../support/test-app.js';
import { ask, asTool, promptOf } from './as-tool.js';

describe('modelStep', () => {
  it('gives a mended value, a label or text', async () => {
    const steps = sequence(
      keep('value', ask('value', { schema: z.object({ age: z.int() }) })),
      keep('label', ask('label', { labels: ['glad', 'sad'] })),
      keep('text', ask('text')),
    );
    const { run } = await asTool(steps, { script: ['```json\n{"age": "30"}\n```', 'Glad.', ' Hello. '] });
    expect((await run()).result).toEqual({ value: { age: 30 }, label: 'glad', text: 'Hello.' });
  });

  it('has its own model, temperature and instructions, and sees only its prompt', async () => {
    const second = await scriptedModel(['three']);
    const steps = sequence(
      modelStep({
        name: 'a',
        prompt: ({ text }) => text,
        model: 'small',
        temperature: 0,
        instructions: 'Be brief.',
      }),
      ask('b', { temperature: 0.9 }),
      ask('c', { model: 'fallback' }),
    );
    const { run, model } = await asTool(steps, {
      script: ['one', 'two'],
      settings: { FALLBACK_MODEL: 'spare', FALLBACK_BASE_URL: second.url },
    });
    expect((await run({ text: 'hello', secret: 'hidden' })).result).toBe('three');
    const sent = [...model.requests, ...second.requests];
    expect(
      sent.map(({ model, temperature, messages }) => [
        model,
        temperature,
        messages.map(({ content }) => content),
      ]),
    ).toEqual([
      ['small', 0, ['Be brief.', 'hello']],
      ['gpt-4o', 0.9, ['b "one"']],
      ['spare', undefined, ['c "two"']],
    ]);
  });

  it('goes down the ladder when its own model fails', async () => {
    const { run } = await asTool(ask('a', { model: 'small' }), {
      script: ({ model }) => (model === 'small' ? { status: 500 } : `by ${model}`),
    });
    expect((await run()).result).toBe('by gpt-4o');
  });
});

it('keep adds a key, replaces one of the same name, and leaves its input alone', async () => {
  const input = Object.freeze({ text: 'tea', size: 0 });
  const size = keep('size', async ({ text }) => text.length);
  expect(await size(input, {})).toEqual({ text: 'tea', size: 3 });
});

it('parallel has every request open at once', async () => {
  const { open, opened } = latch();
  const script = async (body, index) => {
    if (index === 1) open();
    await opened;
    return promptOf(body);
  };
  const { run } = await asTool(parallel({ first: ask('a'), second: ask('b') }), { script });
  expect((await run({ n: 1 })).result).toEqual({ first: 'a {"n":1}', second: 'b {"n":1}' });
});

describe('fanOut', () => {
  const listOf = codeStep('list', ({ items }) => items);

  it('keeps to its concurrency and to the order of the items', async () => {
    const slow = latch();
    const script = async (body) => {
      if (/[13]/.test(promptOf(body))) await slow.opened;
      return promptOf(body);
    };
    const { run, model } = await asTool(sequence(listOf, fanOut(ask('n'), { concurrency: 2 })), { script });
    const running = run({ items: [1, 2, 3, 4] });
    await vi.waitFor(
      () => expect(model.requests.map(promptOf).sort()).toEqual(['n 1', 'n 2', 'n 3']),
      10_000,
    );
    slow.open();
    expect((await running).result).toEqual(['n 1', 'n 2', 'n 3', 'n 4']);
  });

  it('maps an empty list to an empty list', async () => {
    const { run } = await asTool(sequence(listOf, fanOut(ask('n'))));
    expect((await run({ items: [] })).result).toEqual([]);
  });

  it.each([0, 1.5, Number.NaN])('refuses a concurrency of %s', (concurrency) => {
    expect(() => fanOut(listOf, { concurrency })).toThrow('concurrency must be a whole number');
  });
});

it.each([
  [true, ask('no'), 'yes {"wanted":true}'],
  [false, ask('no'), 'no {"wanted":false}'],
  [false, undefined, { wanted: false }],
])('when runs one branch at most (%#)', async (wanted, otherwise, result) => {
  const { run, model } = await asTool(
    when((input) => input.wanted, ask('yes'), otherwise),
    { script: promptOf },
  );
  expect((await run({ wanted })).result).toEqual(result);
  expect(model.requests).toHaveLength(typeof result === 'string' ? 1 : 0);
});
