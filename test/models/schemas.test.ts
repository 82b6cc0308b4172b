import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { basicSchema, plainSchema } from '../../src/models/request/plain-schema.js';
import { strictSchema } from '../../src/models/request/strict-schema.js';
import { compileSchema } from '../../src/tools/schema.js';
import { checkSchema } from '../support/model-server/check-schema.js';

const jsonOf = (source) => compileSchema(source).json;
const accepts = async (schema, value) => (await compileSchema(schema).check(value)).ok;
const shape = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('circle'), radius: z.number() }),
  z.object({ kind: z.literal('square'), side: z.number() }),
]);
const tree = z.object({
  name: z.string(),
  get children() {
    return z.array(tree).optional();
  },
});

describe('strict mode', () => {
  test.each([
    ['no parameters', z.object({}), {}],
    ['an exclusive union', z.object({ shape }), { shape: { kind: 'square', side: 1 } }],
    ['recursion', tree, { name: 'a', children: [{ name: 'b', children: null }] }],
    [
      'a format that it does not know',
      z.object({ link: z.url(), to: z.email() }),
      { link: 'x', to: 'a@b.co' },
    ],
    [
      'optional values as null, at any depth',
      z.object({
        size: z.enum(['s', 'm']).default('s'),
        tag: z.literal('x').optional(),
        shape: shape.optional(),
        lines: z.array(z.object({ note: z.string().optional() })),
      }),
      { size: null, tag: null, shape: null, lines: [{ note: null }] },
    ],
  ])('expresses %s', async (_name, source, value) => {
    const strict = strictSchema(jsonOf(source));
    checkSchema(strict, true, 'the test');
    expect(await accepts(strict, value)).toBe(true);
    expect(await accepts(strict, { ...value, other: 1 })).toBe(false);
  });

  test('tells the model of a default', () => {
    const { properties } = strictSchema(jsonOf(z.object({ n: z.int().default(3).describe('How many') })));
    expect(properties.n).toEqual({ type: ['integer', 'null'], description: 'How many (default: 3)' });
  });
});

describe('outside strict mode', () => {
  test.each([
    ['a record', z.object({ counts: z.record(z.string(), z.number()) }), { counts: { a: 1 } }],
    ['a union at the root', shape, { kind: 'square', side: 1 }],
    ['a tuple', z.object({ at: z.tuple([z.number(), z.string()]) }), { at: [1, 'a'] }],
    ['any value', z.object({ value: z.unknown() }), { value: [1] }],
    ['a null that differs from leaving out', z.object({ bio: z.string().nullish() }), {}],
    ['an object without properties', { type: 'object' }, { any: 1 }],
    [
      'an array without items',
      { type: 'object', properties: { list: { type: 'array' } } },
      { list: [1, 'a'] },
    ],
  ])('goes %s, in a form that providers take', async (_name, source, value) => {
    const json = jsonOf(source);
    const original = structuredClone(json);
    const plain = plainSchema(json);
    expect(strictSchema(json)).toBeUndefined();
    checkSchema(plain, false, 'the test');
    checkSchema(basicSchema(plain), false, 'the test');
    expect(JSON.stringify(plain)).not.toMatch(/oneOf|propertyNames/);
    expect(await accepts(plain, value)).toBe(true);
    expect(json).toEqual(original);
  });

  test('a union at the root requires what all its branches do', () => {
    const { properties, required } = plainSchema(jsonOf(shape));
    expect([Object.keys(properties), required]).toEqual([['kind', 'radius', 'side'], ['kind']]);
  });

  test('properties and values that are named like keywords are left alone', () => {
    const schema = { type: 'object', properties: { oneOf: { enum: [{ type: 'array' }] }, $schema: {} } };
    expect(plainSchema(schema)).toEqual(schema);
  });

  test('the basic form ends a recursion', () => {
    expect(basicSchema(plainSchema(jsonOf(tree))).properties.children.items).toEqual({ type: 'object' });
  });
});
