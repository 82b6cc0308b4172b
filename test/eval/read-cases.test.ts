import { expect, test, vi } from 'vitest';
import { readCases } from '../../src/eval/read-cases.js';
import { jsonLines, workspace } from '../batch/workspace.js';

const cases = [
  { id: 'a', message: 'thé?', expect: { tools: [] } },
  { id: 'b', history: ['hi'], message: 'pay', expect: { tools: [{ name: 'pay' }] } },
];
const LINES = jsonLines(cases);
const read = (content) => readCases(workspace({ cases: content }).path('cases'));

test.each([
  ['a byte-order mark', `\ufeff${LINES}`],
  ['UTF-16', Buffer.from(`\ufeff${LINES}`, 'utf16le')],
  ['Windows-1252', Buffer.from(LINES, 'latin1')],
  ['CRLF and blank lines', LINES.replaceAll('\n', '\r\n \r\n')],
  ['a JSON array', JSON.stringify(cases, null, 2)],
])('a file with %s reads the same', async (_name, content) => {
  expect(await read(content)).toMatchObject(cases);
});

test.each([
  [' \n', /is empty/],
  [Buffer.concat([Buffer.from(LINES), Buffer.from(LINES, 'latin1')]), /mixes UTF-8/],
  ['[]', /has no cases/],
  [`${LINES}\n{"message": oops}\n`, /line 4 is not valid JSON/],
  ['[\n{"a": 1},\n{"a": oops},\n{"a": 3}\n]', /line 3 is not valid JSON/],
  [`${LINES}{"message": " ", "expect": {"tools": []}}`, /line 3: message: must not be empty/],
  [
    '{"message": "hi", "histroy": ["a"], "expect": {"tools": []}}',
    /line 1: histroy: write this field as history/,
  ],
  ['{"message": "hi", "expect": {"tools": [], "replay": {}}}', /Unrecognized key: "replay"/],
  ['{"message": "hi", "expect": {}}', /needs tools or reply/],
  ['{"message": "hi", "expect": {"tools": [{"name": "a", "args": {}}]}}', /Unrecognized key: "args"/],
  ['{"message": "hi", "expect": {"reply": {"schema": {"type": "text"}}}}', /not valid JSON Schema/],
])('%j is refused with its cause', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('another unknown key is warned of once, and a note not at all', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  await read(jsonLines(cases.map((one) => ({ ...one, owner: 'Ada', note: 'New' }))));
  expect(warn.mock.calls).toEqual([[expect.stringContaining('line 1: owner is not a known field')]]);
  warn.mockRestore();
});

test('a long id keeps its digits', async () => {
  const line =
    '{"message": "hi", "expect": {"tools": [{"name": "a", "arguments": {"id": 1234567890123456789}}]}}';
  expect((await read(line))[0].expect.tools[0].arguments).toEqual({ id: '1234567890123456789' });
});
