import express from 'express';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { tryParseJson } from '../../src/tools/json.js';
import { parseArguments } from '../../src/tools/parse-arguments.js';
import { httpClient } from '../support/http-client.js';
import { calls, listen, startApp, tool } from '../support/test-app.js';

const ID = '1234567890123456789';
const REFUSAL = 'cannot be held exactly as a number';

describe('a number in JSON', () => {
  it.each([
    ...['0.1', '-0', '1e21', '1E+21', '0.30000000000000004', '0.10000000000000001', '5e-324', '0e999'],
    ...['1.7976931348623157e308', '9007199254740991', '1000000000000000000', '1.50000000000000000000'],
  ])('that is %s stays a number', (text) =>
    expect(tryParseJson(`{"a": ${text}}`)).toEqual({ a: Number(text) }),
  );

  it.each([
    ...[ID, `-${ID}`, `${ID}.0`, '1.234567890123456789e18', '9007199254740993', '1234567890123456800'],
    ...['1234567890123456768', '1e400', '-1E+400', '1e-400', '0.1234567890123456789', '99999999999999.999'],
  ])('that is %s keeps its digits', (text) => {
    expect(tryParseJson(`{"a":[1,\n ${text}], "b": "\\", ${text}"}`)).toEqual({
      a: [1, text],
      b: `", ${text}`,
    });
  });

  it('is a number whenever a double was printed in 17 digits', () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true, min: -9e15, max: 9e15 }), (value) => {
        for (const text of [String(value), value.toPrecision(17)])
          expect(tryParseJson(`[${text}]`)).toEqual([Number(text)]);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  it.each([JSON.stringify(`{"id": ${ID}}`), `\`\`\`json\n{id: ${ID},}\n\`\`\``, `Sure: {"id": ${ID}} Done.`])(
    'keeps its digits through the repair of %j',
    (text) => expect(parseArguments(text)).toEqual({ ok: true, value: { id: ID } }),
  );

  it.each(['{"a": [1 250]}', '{"a": abs(-5)}', '{"a": 12e}'])('is not guessed at in %j', (text) =>
    expect(parseArguments(text).ok).toBe(false),
  );
});

describe('a long id', () => {
  const routes = {
    async model(tools, args) {
      const { chat } = await startApp({ tools, script: [calls(['find', args]), 'Done.'] });
      return JSON.stringify((await chat('Go')).toolCalls);
    },
    async direct(tools, args) {
      return (await (await startApp({ tools })).post('/tools/find', args)).text;
    },
    async mcp(tools, args) {
      const body = `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"find","arguments":${args}}}`;
      const accept = 'application/json, text/event-stream';
      return (await (await startApp({ tools })).post('/mcp', body, { accept })).text;
    },
  };
  const asJson = (id) => ({ type: 'object', properties: { ids: { type: 'array', items: id } } });
  const inZod = (id) => z.object({ ids: z.array(id) });

  describe.each(Object.entries(routes))('from the route %s', (_route, send) => {
    it.each([
      ['a string', inZod(z.string()), ID],
      ['a BigInt', inZod(z.bigint()), BigInt(ID)],
      ['a coerced BigInt', inZod(z.coerce.bigint()), BigInt(ID)],
      ['a number or a string', asJson({ type: ['integer', 'string'] }), ID],
    ])('arrives whole as %s', async (_kind, parameters, id) => {
      const find = tool('find', { parameters });
      await send([find], `{"ids": [${ID}]}`);
      expect(find.runs).toEqual([{ ids: [id] }]);
    });

    it.each([
      ['a number', inZod(z.number())],
      ['a coerced number', inZod(z.coerce.number())],
      ['an integer', asJson({ type: 'integer' })],
    ])('is refused as %s', async (_kind, parameters) => {
      const find = tool('find', { parameters });
      expect(await send([find], `{"ids": [${ID}]}`)).toContain(`ids.0: ${REFUSAL}`);
      expect(find.runs).toEqual([]);
    });
  });

  it('is whole in a list sent as a string, and after an approval', async () => {
    const find = tool('find', { parameters: inZod(z.bigint()), needsApproval: true });
    const { chat } = await startApp({
      tools: [find],
      script: [calls(['find', { ids: `[${ID}]` }]), 'Done.'],
    });
    const { conversationId, toolCalls } = await chat('Go');
    await chat({ conversationId, approvals: [{ toolCallId: toolCalls[0].id, approved: true }] });
    expect(find.runs).toEqual([{ ids: [BigInt(ID)] }]);
  });

  it('is whole when a provider sends the arguments as an object', async () => {
    const find = tool('find', { parameters: inZod(z.string()) });
    const call = `{"id":"c1","type":"function","function":{"name":"find","arguments":{"ids":[${ID}]}}}`;
    const body = `{"choices":[{"message":{"tool_calls":[${call}]},"finish_reason":"tool_calls"}]}`;
    await (await startApp({ tools: [find], script: [{ raw: { body } }, 'Done.'] })).chat('Go');
    expect(find.runs).toEqual([{ ids: [ID] }]);
  });

  it("is refused once a host's own parser has rounded it", async () => {
    const find = tool('find');
    const { app } = await startApp({ tools: [find] });
    const { post } = httpClient(await listen(express().use(express.json(), app)));
    expect((await post('/tools/find', `{"id": ${ID}}`)).text).toContain('Send it as a string');
    await post('/tools/find', '{"size": 1e21}');
    expect(find.runs).toEqual([{ size: 1e21 }]);
  });

  it('in typed output is exact, or goes back to the model', async () => {
    const properties = { id: { type: 'string' }, share: { type: 'number' } };
    const { chat, model } = await startApp({
      script: [`{"id": ${ID}, "share": "0.1234567890123456789"}`, `{"id": ${ID}, "share": 0.123}`],
    });
    const { output } = await chat({ message: 'Go', responseSchema: { type: 'object', properties } });
    expect(model.requests[1].messages.at(-1).content).toContain(`share: ${REFUSAL}`);
    expect(output).toEqual({ id: ID, share: 0.123 });
  });
});
