import { json } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { listen } from '../support/test-app.js';
import { bareServer, listed, startWithServers } from './helpers.js';

const ID = '1234567890123456789';
const PADDING = 'é'.repeat(100_000);
const DATA = `{"id": ${ID}, "share": 0.1, "padding": "${PADDING}"}`;
const RESULT = `{"content": [{"type": "text", "text": ${JSON.stringify(DATA)}}], "structuredContent": ${DATA}}`;
const EXACT = { id: ID, share: 0.1, padding: PADDING };

test('a long number in a result from a child process keeps its digits', async () => {
  const { run } = await startWithServers({ s: bareServer({ tools: [listed('find')] }) });
  expect((await run('s__find', { rawResult: RESULT })).result).toEqual(EXACT);
});

test.each([
  ['application/json', (message) => message],
  [
    'text/event-stream',
    (message) => `: hello\r\nid: 1\r\ndata: ${message.replace(',', ',\r\ndata: ')}\r\n\r\n`,
  ],
])('a long number in a result sent as %s keeps its digits', async (type, frame) => {
  const url = await listen(async (req, res) => {
    const { id, method, params } = await json(req).catch(() => ({}));
    const serverInfo = { name: 'bare', version: '1' };
    const result = {
      initialize: JSON.stringify({ ...params, capabilities: { tools: {} }, serverInfo }),
      'tools/list': JSON.stringify({ tools: [listed('find')] }),
      'tools/call': RESULT,
    }[method];
    if (!result) return res.writeHead(!method ? 405 : id === undefined ? 202 : 400).end();
    res.writeHead(200, { 'content-type': type });
    res.end(frame(`{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":${result}}`));
  });
  const { run } = await startWithServers({ s: { url } });
  expect((await run('s__find')).result).toEqual(EXACT);
});

test('a long number is sent as digits where a server takes a string, and else not at all', async () => {
  const properties = { name: { type: 'string' }, id: { type: 'integer' } };
  const server = bareServer({ tools: [listed('find', { inputSchema: { type: 'object', properties } })] });
  const { post } = await startWithServers({ s: server });
  expect((await post('/tools/s__find', `{"id": ${ID}}`)).text).toContain('id: cannot be held exactly');
  await post('/tools/s__find', `{"name": ${ID}}`);
  expect(server.heard('tools/call')).toMatchObject([{ params: { arguments: { name: ID } } }]);
});
