// Compiled by types.test.ts and never run.
import {
  codeStep,
  defineTool,
  fanOut,
  keep,
  modelStep,
  parallel,
  type Settled,
  type Step,
  sequence,
  settle,
  when,
  withFallback,
} from 'tool-router';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

const post = z.object({ id: z.number(), text: z.string() });
type Post = z.infer<typeof post>;

const load = codeStep('load', (id: number): Post => ({ id, text: '' }));
const count = codeStep('count', ({ text }: { text: string }) => text.length);
const isOdd = codeStep('odd', ({ id }: { id: number }) => id % 2 === 1);
const double = codeStep('double', ({ size }: { size: number }) => size * 2);
const always = () => true;

// Steps that are defined apart and need little keep the keys that they do not name.
expectTypeOf(
  sequence(load, keep('size', count), keep('twice', double), keep('odd', isOdd), async (all) => [
    all.id + all.size + all.twice,
    all.text,
    all.odd,
  ]),
).toEqualTypeOf<Step<number, (string | number | boolean)[]>>();

// Steps written in place need no annotation.
expectTypeOf(
  sequence(
    load,
    keep('mood', modelStep({ name: 'mood', prompt: ({ text }) => text, labels: ['glad', 'sad'] })),
    keep('copy', modelStep({ name: 'copy', prompt: ({ mood, id }) => mood + id, schema: post })),
    keep('text', count),
    codeStep('last', ({ mood, copy, text }) => ({ mood, copy, text })),
  ),
).toEqualTypeOf<Step<number, { mood: 'glad' | 'sad'; copy: Post; text: number }>>();

expectTypeOf(
  sequence(
    load,
    keep(
      'size',
      when(
        ({ id }) => id > 0,
        count,
        async ({ text }) => text,
      ),
    ),
    async ({ id, size }) => ({ id, size }),
  ),
).toEqualTypeOf<Step<number, { id: number; size: number | string }>>();

expectTypeOf(
  sequence(
    load,
    when(({ id }) => id > 0, count),
    async (either) => (typeof either === 'number' ? either : either.id),
  ),
).toEqualTypeOf<Step<number, number>>();

expectTypeOf(
  sequence(load, parallel({ count, isOdd, upper: async ({ text }) => text.toUpperCase() })),
).toEqualTypeOf<Step<number, { count: number; isOdd: boolean; upper: string }>>();

expectTypeOf(
  sequence(load, keep('both', parallel({ count, isOdd })), async ({ id, both }) => id + both.count),
).toEqualTypeOf<Step<number, number>>();

expectTypeOf(
  sequence(
    load,
    withFallback(z.number(), count, isOdd, async ({ id }) => id),
  ),
).toEqualTypeOf<Step<number, number>>();

expectTypeOf(
  sequence(load, keep('size', settle(count)), async ({ id, size }) => ({ id, size })),
).toEqualTypeOf<Step<number, { id: number; size: Settled<number> }>>();

expectTypeOf(
  sequence(
    fanOut(load),
    fanOut(keep('size', count)),
    fanOut(async ({ id, size }) => id + size),
  ),
).toEqualTypeOf<Step<readonly number[], number[]>>();

expectTypeOf(
  sequence(
    load,
    keep(
      'n',
      sequence(keep('size', count), async ({ id, size }) => id + size),
    ),
    async ({ n, id }) => n + id,
  ),
).toEqualTypeOf<Step<number, number>>();

// With no step before it, a combinator takes what its own steps need.
expectTypeOf(
  when(
    (_post: Post) => true,
    async ({ id }) => id,
  ),
).toEqualTypeOf<Step<Post, number | Post>>();
expectTypeOf(withFallback(z.number(), count, async () => 0)).toEqualTypeOf<Step<{ text: string }, number>>();
const free = parallel({ count, isOdd });
export const stillFits: Step<Post, { count: number; isOdd: boolean }> = free;
// @ts-expect-error: one branch needs `id`.
export const lacks: Step<{ text: string }, unknown> = free;

// A tool's parameters are the first step's input.
defineTool({
  name: 'measure',
  description: '',
  parameters: post,
  execute: sequence(keep('size', count), keep('odd', isOdd), async ({ id, size, odd }) => (odd ? id : size)),
});

// @ts-expect-error: nothing has added `size`.
sequence(load, keep('twice', double));
// @ts-expect-error: `text` has become a number.
sequence(load, keep('text', count), keep('size', count));
// @ts-expect-error: one branch needs `size`.
sequence(load, parallel({ count, double }));
// @ts-expect-error: the step needs `size`.
sequence(load, when(always, double));
// @ts-expect-error: the other step needs `size`.
sequence(load, when(always, count, double));
// @ts-expect-error: the fallback needs `size`.
sequence(load, withFallback(z.number(), count, double));
// @ts-expect-error: no step gives `title`.
sequence(load, keep('size', count), async ({ title }) => title);
