import { expect, test } from 'vitest';
import { readResult, renderResult } from '../../src/mcp/read-result.js';
import { Secrets } from '../../src/mcp/secrets.js';
import { ToolError } from '../../src/tools/tool-error.js';

const secrets = new Secrets({
  env: { API_TOKEN: 'tok"en-1234', ROOT: '/srv/files', DATABASE: 'postgres://me:hunter22@db/shop' },
});
const text = (said) => ({ type: 'text', text: said });
const read = (content, rest = {}) => readResult({ content, ...rest }, secrets);

test.each([
  ['texts', [text('a'), text('b')], undefined, 'a\nb', 'a\nb'],
  ['JSON as text', [text('{"inStock":2}')], undefined, '{"inStock":2}', '- in stock: 2'],
  ['repeated data', [text('{ "n": 1 }')], { n: 1 }, { n: 1 }, '- n: 1'],
  ['a wrapped value', [text('hi')], { result: 'hi' }, { result: 'hi' }, '- result: hi'],
  ['words and data', [text('One.')], { n: 1 }, { text: 'One.', data: { n: 1 } }, 'One.'],
])('reads and renders %s', (_kind, content, structuredContent, result, rendered) => {
  expect(read(content, { structuredContent })).toEqual(result);
  expect(renderResult(result)).toBe(rendered);
});

test('binary content is summed up', () => {
  const content = [
    { type: 'image', mimeType: 'image/png', data: 'AAAA' },
    { type: 'resource', resource: { uri: 'demo://a', blob: 'AAA=' } },
    { type: 'resource', resource: { uri: 'demo://b', text: 'inside' } },
    { type: 'resource_link', name: 'c', uri: 'demo://c' },
  ];
  expect(read(content)).toBe(
    '[image: image/png, 3 bytes]\n[file: demo://a, 2 bytes]\ninside\n[link: c, demo://c]',
  );
});

test('isError is a ToolError in the words of the server', () => {
  expect(() => read([text('No such order')], { isError: true })).toThrow(new ToolError('No such order'));
  expect(() => read([], { isError: true })).toThrow('gave no reason');
});

test('results lose secrets and keep other settings; errors lose both', () => {
  const said = JSON.stringify(['tok"en-1234', '/srv/files', 'hunter22']);
  expect(read([text(said)])).toBe('["[secret]","/srv/files","[secret]"]');
  expect(read([], { structuredContent: { a: [{ b: 'tok"en-1234' }] } })).toEqual({ a: [{ b: '[secret]' }] });
  expect(() => read([text(said)], { isError: true })).toThrow('["[secret]","[secret]","[secret]"]');
});

const image = { type: 'image', mimeType: 'image/png', data: 'A'.repeat(4000) };
const file = { type: 'resource', resource: { uri: 'demo://a', blob: image.data } };
const IMAGE_LINE = '[image: image/png, 3000 bytes]';

test.each([
  ["a file's text", [text('Hello')], { content: 'Hello' }, 'Hello'],
  ['text beside other fields', [text('Hello')], { body: 'Hello', size: 5 }, { body: 'Hello', size: 5 }],
  [
    'a list',
    [text('{"n":1}'), text('{"n":2}')],
    { result: [{ n: 1 }, { n: 2 }] },
    { result: [{ n: 1 }, { n: 2 }] },
  ],
  ['an image', [image], { content: [image] }, IMAGE_LINE],
  ['a binary file', [file], { content: [file] }, '[file: demo://a, 3000 bytes]'],
  [
    'words and an image',
    [text('Chart'), image],
    { images: [image] },
    { text: 'Chart', data: { images: [{ ...image, data: IMAGE_LINE }] } },
  ],
  [
    'a data URL',
    [image],
    { url: `data:image/png;base64,${image.data}` },
    { text: IMAGE_LINE, data: { url: IMAGE_LINE } },
  ],
])('gives %s once, though the server sent it twice', (_kind, content, structuredContent, result) => {
  expect(read(content, { structuredContent })).toEqual(result);
});
