// Compiled by types.test.ts and never run.
import { defineAssistant, defineTool, type Tool } from 'tool-router';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

const base = { name: 'count', description: 'Count.', parameters: z.object({ to: z.number() }) };

const returning = defineTool({
  ...base,
  async *execute({ to }) {
    yield 'started';
    return { total: to };
  },
  render: ({ total }) => total.toFixed(),
});
expectTypeOf(returning).toEqualTypeOf<Tool<{ to: number }, { total: number }>>();

const yielding = defineTool({
  ...base,
  *execute({ to }) {
    yield { done: to };
  },
  render: ({ done }) => done.toFixed(),
});
expectTypeOf(yielding).toEqualTypeOf<Tool<{ to: number }, { done: number }>>();

// Any other handler's result keeps its type, also where that is a type parameter or may be undefined.
const wrap = <Result>(
  load: () => Promise<Result>,
  show: (result: Result) => string,
): Tool<{ to: number }, Result> =>
  defineTool({ ...base, execute: () => load(), render: (result) => show(result) });
expectTypeOf(defineTool({ ...base, execute: async ({ to }) => [to].at(1) })).toEqualTypeOf<
  Tool<{ to: number }, number | undefined>
>();
defineTool<typeof base.parameters, string>({ ...base, execute: () => 'text' });

defineAssistant({
  name: 'counter',
  instructions: '',
  tools: [
    returning,
    yielding,
    wrap(async () => 1, String),
    defineTool({ ...base, execute: ({ to }) => ({ to }), render: ({ to }) => to.toFixed() }),
  ],
});

// Nor is something iterable taken for a generator.
type Giving<Result> = Tool<{ to: number }, Result>;
expectTypeOf(defineTool({ ...base, execute: ({ to }) => [to] })).toEqualTypeOf<Giving<number[]>>();
expectTypeOf(defineTool({ ...base, execute: ({ to }) => new Set([to]) })).toEqualTypeOf<
  Giving<Set<number>>
>();
expectTypeOf(defineTool({ ...base, execute: ({ to }) => to.toFixed() })).toEqualTypeOf<Giving<string>>();
expectTypeOf(defineTool({ ...base, execute: () => {} })).toEqualTypeOf<Giving<void>>();
declare const typed: Giving<{ next: string }> & { parameters: typeof base.parameters };
expectTypeOf(defineTool(typed)).toEqualTypeOf<Giving<{ next: string }>>();
