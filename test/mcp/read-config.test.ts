import { expect, test } from 'vitest';
import { SetupError } from '../../src/errors.js';
import { readConfig } from '../../src/mcp/read-config.js';
import { startApp } from '../support/test-app.js';
import { scratchFile } from './helpers.js';

const read = (content) => readConfig(scratchFile('mcp.json', content));
const fileOf = (mcpServers) => JSON.stringify({ mcpServers });
const url = 'http://127.0.0.1:1/mcp';

test('reads entries as other programs write them', () => {
  const servers = read(
    fileOf({
      a: {
        type: 'stdio',
        command: 'run',
        args: ['--port', 80],
        env: { DEBUG: true },
        autoApprove: [],
        cwd: null,
      },
      b: { type: 'streamable-http', serverUrl: url, includeTools: ['x'], excludeTools: ['y'], timeout: 60 },
      c: { disabled: true, type: 'sse' },
      d: { enabled: false },
    }),
  );
  expect(servers).toMatchObject([
    { name: 'a', command: 'run', args: ['--port', '80'], env: { DEBUG: 'true' }, needsApproval: false },
    { name: 'b', url, tools: ['x'], disabledTools: ['y'] },
  ]);
  expect(read(JSON.stringify({ servers: { a: { url } } }))).toMatchObject([{ name: 'a', url }]);
});

test.each(['utf8', 'utf16le'])('reads %s with a byte-order mark', (encoding) => {
  const bytes = Buffer.from(`\ufeff${fileOf({ café: { command: 'run' } })}`, encoding);
  expect(read(bytes)).toMatchObject([{ name: 'café' }]);
});

test.each([
  ['hunter2', 'must be an object'],
  [{}, 'needs either a command or a url'],
  [{ command: 'run', url }, 'needs either a command or a url'],
  [{ command: ' ' }, 'command: must not be empty'],
  [{ command: 'run', args: 'hunter2' }, 'args: must be a list'],
  [{ command: 'run', env: { KEY: ['hunter2'] } }, 'env.KEY: must be a string'],
  [{ command: 'run', env: { KEY: ['$', '{hunter2}'].join('') } }, 'env.KEY: has a placeholder'],
  [{ command: 'run', tiers: 'premium' }, 'tiers: must be a list'],
  [{ command: 'run', tier: ['premium'] }, 'tier: write this field as tiers'],
  [{ command: 'run', needs_approval: true }, 'needs_approval: write this field as needsApproval'],
  [{ command: 'run', requireApproval: 'always' }, 'requireApproval: write this field as needsApproval'],
  [{ command: 'run', blocked_tools: ['x'] }, 'blocked_tools: write this field as disabledTools'],
  [{ command: 'run', tools: ['x'], allowedTools: ['*'] }, 'tools: is given twice'],
  [{ command: 'run', rateLimit: 100 }, 'rateLimit: must have the form { calls, perSeconds }'],
  [{ command: 'run', needsApproval: 'yes' }, 'needsApproval: must be true, false or a list'],
  [{ command: 'run', disabled: 'true' }, 'disabled: must be true or false'],
  [{ command: 'run', timeoutMs: 0 }, 'timeoutMs:'],
  [{ url: 'hunter2' }, 'url: must start with http'],
  [{ url: 'http://me:hunter2@127.0.0.1/' }, 'url: must not hold a user or password'],
  [{ url, type: 'sse' }, 'type: must be "http"'],
  [{ url, headers: { Key: 'hunter2\nX: y' } }, 'headers.Key: must be printable ASCII'],
])('names the server and the field, and no value, for %j', (entry, problem) => {
  const attempt = () => read(fileOf({ shop: entry }));
  expect(attempt).toThrow(SetupError);
  expect(attempt).toThrow(`server "shop": ${problem}`);
  expect(attempt).not.toThrow(/hunter2|\n/);
});

test.each([
  ['{\n"mcpServers": {},\n}', 'not valid JSON at line 3'],
  ['{"token": hunter2}', 'not valid JSON at line 1'],
  ['', 'it is empty'],
  ['{"mcpServers": {}, "needsApproval": true}', 'set needsApproval on each server'],
  ['{"shop": {"command": "run"}}', 'must have the form {"mcpServers"'],
])('refuses the file %j', (content, problem) => {
  expect(() => read(content)).toThrow(problem);
  expect(() => read(content)).not.toThrow('hunter2');
});

test('reads Windows-1252 with a warning, and refuses what that would garble', () => {
  const inBytes = (folder) => Buffer.from(fileOf({ a: { command: 'run', cwd: folder } }), 'latin1');
  const warnings = [];
  const servers = readConfig(scratchFile('mcp.json', inBytes('café')), (message) => warnings.push(message));
  expect(servers).toMatchObject([{ cwd: 'café' }]);
  expect(warnings).toEqual([expect.stringContaining('read as Windows-1252')]);
  // A Russian word in Windows-1251, and UTF-8 with a stray byte.
  for (const folder of ['\xc4\xee\xea\xf3\xec\xe5\xed\xf2\xfb', 'caf\xc3\xa9/th\xe9'])
    expect(() => read(inBytes(folder))).toThrow('save it in UTF-8');
});

test('warns of each key that it ignores', () => {
  const entry = { url, env: { KEY: 'hunter2' }, timeout: 60, instructions: 'A note', description: 'Shop' };
  const warnings = [];
  readConfig(scratchFile('mcp.json', fileOf({ shop: entry })), (message) => warnings.push(message));
  expect(warnings.map((message) => message.split('"shop": ')[1])).toEqual([
    "instructions is a text, and is ignored (true passes on the server's own)",
    'env is not a known field, and is ignored',
    'timeout is not a known field, and is ignored (the field is timeoutMs)',
  ]);
});

test('passes on a number as it was written', () => {
  const entry =
    '{"command": "run", "args": [3.10], "env": {"CHANNEL": 1234567890123456789}, "timeoutMs": 1e3}';
  expect(read(`{"mcpServers": {"a": ${entry}}}`)).toMatchObject([
    { args: ['3.10'], env: { CHANNEL: '1234567890123456789' }, timeoutMs: 1000 },
  ]);
});

test('a missing file stops the start', async () => {
  const settings = { MCP_CONFIG: scratchFile('absent.json') };
  await expect(startApp({ settings })).rejects.toThrow(/^MCP_CONFIG .*absent.json: there is no such file\.$/);
});
