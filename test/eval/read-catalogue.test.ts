import { expect, test } from 'vitest';
import { readCatalogue } from '../../src/eval/read-catalogue.js';
import { workspace } from '../batch/workspace.js';

const parameters = { type: 'object', properties: { city: { type: 'string' } } };
const name = 'weather';
const read = (value) => readCatalogue(workspace({ tools: JSON.stringify(value) }).path('tools'));

test.each([
  ['a list', [{ name, parameters }]],
  ['GET /tools', { tools: [{ name, parameters }] }],
  ['OpenAI', [{ type: 'function', function: { name, parameters } }]],
  ['MCP', { tools: [{ name, inputSchema: parameters }] }],
  ['Anthropic', [{ name, input_schema: parameters }]],
  ['an export with nulls', [{ name, parameters, description: null, examples: null }]],
])('the form of %s gives the same tool', async (_form, value) => {
  expect((await read(value)).tools).toMatchObject([{ name, description: '', parameters }]);
});

test('a bad tool is named by its number', async () => {
  await expect(read([{ name }, { title: name }])).rejects.toThrow(/tool 2: name/);
});
