import { expect, test } from 'vitest';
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
  ['{"message": "hi", "expect": {}}', /needs tools or reply/],
  ['{"message": "hi", "expect": {"tools": [{"name": "a", "args": {}}]}}', /Unrecognized key: "args"/],
  ['{"message": "hi", "expect": {"reply": {"schema": {"type": "text"}}}}', /not valid JSON Schema/],
])('%j is refused with its cause', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});
