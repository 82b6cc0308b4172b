import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { renderOutcome } from '../../src/tools/render.js';
import { shortenJson } from '../../src/tools/shorten-json.js';
import { toJsonValue } from '../../src/tools/to-json-value.js';
import { calls, startApp, tool } from '../support/test-app.js';

describe('a result', () => {
  it('becomes JSON whatever it holds', () => {
    const shared = { a: 1 };
    const result = {
      big: 10n ** 20n,
      when: new Date(0),
      map: new Map([['k', new Set([undefined])]]),
      twice: [shared, shared],
      skipped: undefined,
      broken: {
        get value() {
          throw new Error('no');
        },
      },
    };
    result.self = result;
    expect(toJsonValue(result)).toEqual({
      big: '100000000000000000000',
      when: '1970-01-01T00:00:00.000Z',
      map: { k: [null] },
      twice: [{ a: 1 }, { a: 1 }],
      broken: '[unreadable]',
      self: '[circular]',
    });
  });

  it('is shortened in its long parts, and keeps the short ones that follow them', () => {
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id }));
    const { truncated, result } = JSON.parse(
      shortenJson({ rows, text: '😀'.repeat(9000), total: 5000 }, 1000),
    );
    expect(truncated).toBe(true);
    expect(result.total).toBe(5000);
    expect(result.rows[0]).toEqual({ id: 0 });
    expect(result.text).toMatch(/^(😀)+…$/u);
  });

  it('always fits its limit as valid JSON', () => {
    fc.assert(
      fc.property(
        fc.array(fc.jsonValue(), { size: 'medium' }),
        fc.integer({ min: 100, max: 600 }),
        (value, max) => {
          const text = shortenJson(value, max);
          expect(text.length).toBeLessThanOrEqual(max);
          expect(text === JSON.stringify(value) || JSON.parse(text).truncated).toBe(true);
        },
      ),
      { seed: 1 },
    );
  });

  it('reads as a list when `render` is missing or throws', () => {
    const outcome = { ok: true, args: {}, result: { orderId: 7, items: ['tea'] } };
    const text = 'Here is the result of "get order":\n- order id: 7\n- items:\n  1. tea';
    expect(renderOutcome('getOrder', {}, outcome)).toBe(text);
    expect(renderOutcome('getOrder', { render: (order) => order.missing.field }, outcome)).toBe(text);
  });
});

describe('bad arguments, told to a user with no model left', () => {
  const LEAD = 'I could not run "book table" with those details.';
  async function replyTo(parameters, args) {
    const { chat } = await startApp({
      tools: [tool('bookTable', { parameters })],
      script: [calls(['bookTable', args]), { status: 500 }],
    });
    return (await chat('Go on')).response;
  }
  const inZod = z.object({
    partySize: z.int().max(8),
    code: z.string().regex(/^\d{4}$/),
    guestName: z.string(),
  });

  it.each([
    ['zod', inZod],
    ['JSON Schema', z.toJSONSchema(inZod)],
  ])('are listed in plain words, from %s', async (_name, parameters) => {
    const [lead, ...faults] = (await replyTo(parameters, { partySize: 20, code: 'x' })).split('\n');
    expect(lead).toBe(LEAD);
    expect(faults.sort()).toEqual([
      '- code: is not in the right form',
      '- guest name: is required',
      '- party size: must be at most 8',
    ]);
  });

  it('leave out what only the model could mend', async () => {
    expect(await replyTo(inZod, '{"partySize": 2')).toBe(LEAD);
  });
});
