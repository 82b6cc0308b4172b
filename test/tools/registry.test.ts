import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { createRegistry } from '../../src/tools/registry.js';

const good = { name: 'ping', description: 'Ping.', parameters: z.object({}), execute: () => 'pong' };

describe('a tool definition', () => {
  it.each([
    [[good, good], 'Tool "ping" is defined twice'],
    [[{ ...good, name: 'get order' }], 'Tool "get order": name: must be 1 to 64'],
    [[{ ...good, parameters: z.string() }], 'Tool "ping": parameters must be an object schema'],
    [[{ ...good, parameters: { type: 'array' } }], 'Tool "ping": parameters must be an object schema'],
    [[{ ...good, parameters: undefined }], 'Tool "ping": parameters must be a zod schema or a JSON Schema'],
    [
      [{ ...good, parameters: { type: 'object', required: 'a' } }],
      'Tool "ping": parameters is not valid JSON Schema',
    ],
    [[{ ...good, execute: undefined }], 'Tool "ping": execute: must be a function'],
    [[{ ...good, rateLimit: { calls: 0, perSeconds: 1 } }], 'Tool "ping": rateLimit.calls'],
    [[good, undefined], 'Tool number 2'],
  ])('that is bad is named (%#)', (tools, message) => expect(() => createRegistry(tools)).toThrow(message));

  it('in JSON Schema is checked by field and gets its defaults', async () => {
    const properties = {
      id: { type: 'integer' },
      to: { type: 'string', format: 'email' },
      copies: { default: 1 },
    };
    const parameters = { type: 'object', properties, required: ['id'] };
    const { check } = createRegistry([{ ...good, parameters }]).get('ping').parameters;
    expect(await check({ id: 1 })).toEqual({ ok: true, value: { id: 1, copies: 1 } });
    expect((await check({ to: 'nobody' })).problems).toEqual([
      'id: is required',
      'to: must match format "email"',
    ]);
  });
});
