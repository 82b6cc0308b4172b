import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { mendValue } from '../../src/tools/mend-value.js';
import { parseArguments } from '../../src/tools/parse-arguments.js';
import { compileSchema } from '../../src/tools/schema.js';

describe("a model's argument text", () => {
  it.each([
    ['', {}],
    ['null', {}],
    ['```json\n{"a": 1}\n```', { a: 1 }],
    ['{"a": [1, 2,], "b": "x",}', { a: [1, 2], b: 'x' }],
    ['"{\\"a\\": 1}"', { a: 1 }],
    ["{'a': 'it is', b: True}", { a: 'it is', b: true }],
    ['Here you go [1]: {"a": "} it\'s {"} Enjoy!', { a: "} it's {" }],
    ['{"a":1}{"a":1}', { a: 1 }],
  ])('%j is mended', (text, value) => expect(parseArguments(text)).toEqual({ ok: true, value }));

  it.each([
    '{"amount": 12',
    '{"to": "Sam',
    '```json\n{"a": {"b": 1}\n```',
    '{"amount": }',
    '{"amount": 12.}',
  ])('%j is never completed', (text) => expect(parseArguments(text).ok).toBe(false));

  it.each(['{"a":1}{"a":2}', '[1]', '42', 'no json here'])('%j is refused', (text) =>
    expect(parseArguments(text).ok).toBe(false),
  );

  it('is refused wherever it is cut', () => {
    const objects = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 }), { minKeys: 1 });
    fc.assert(
      fc.property(objects, fc.nat(), fc.boolean(), (value, at, twice) => {
        const whole = twice ? JSON.stringify(JSON.stringify(value)) : JSON.stringify(value);
        expect(parseArguments(whole.slice(0, 1 + (at % (whole.length - 2)))).ok).toBe(false);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe('mending a value', () => {
  const { json } = compileSchema(
    z.object({
      note: z.string().optional(),
      due: z.string().nullable().optional(),
      name: z.string(),
      count: z.number().default(1),
      size: z.enum(['Small', 'Large']).optional(),
      items: z.array(z.object({ gift: z.boolean().optional() })).optional(),
    }),
  );

  it('drops null for an optional at any depth, and keeps it where it means something', () => {
    const value = { note: null, due: null, name: null, count: null, items: [{ gift: null }] };
    expect(mendValue(value, json)).toEqual({ due: null, name: null, items: [{}] });
  });

  it('decodes an inner string only where the schema wants no string', () => {
    expect(mendValue({ items: '[{"gift":true}]', note: '["a"]' }, json)).toEqual({
      items: [{ gift: true }],
      note: '["a"]',
    });
  });

  it('reads numbers, booleans and letter case only when asked to', () => {
    const value = { count: '30', size: 'large', name: '30', items: [{ gift: 'TRUE' }] };
    expect(mendValue(value, json)).toEqual(value);
    expect(mendValue(value, json, { scalars: true })).toEqual({
      count: 30,
      size: 'Large',
      name: '30',
      items: [{ gift: true }],
    });
  });

  it.each(['', '1,000', '0x10', '30 years', '12345678901234567890'])(
    'does not read %j as a number',
    (count) => {
      expect(mendValue({ count }, json, { scalars: true })).toEqual({ count });
    },
  );
});
