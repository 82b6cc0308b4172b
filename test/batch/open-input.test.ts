import { expect, test } from 'vitest';
import { openInput } from '../../src/batch/open-input.js';
import { registerTool } from '../../src/tools/registry.js';
import shop from './shop-assistant.js';
import { workspace } from './workspace.js';

const { spec } = registerTool(shop.tools[0]);

async function read(content, name = 'in.csv') {
  const input = await openInput(workspace({ [name]: content }).path(name), spec);
  const rows = [];
  for await (const row of input.rows()) rows.push(row.problem ?? row.args);
  return rows;
}

const PLAIN = 'itemName,count\n"thé, €5",2\n"two\nlines",\n';
const windows1252 = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');

test.each([
  ['plain', PLAIN],
  ['a byte-order mark', `\ufeff${PLAIN}`],
  ['UTF-16', Buffer.from(`\ufeff${PLAIN}`, 'utf16le')],
  ['Windows-1252', windows1252(PLAIN)],
  ['CRLF', PLAIN.replaceAll('\n', '\r\n')],
  ['CR', PLAIN.replaceAll('\n', '\r')],
  ['semicolons', 'itemName;count\nthé, €5;2\n"two\nlines";'],
  ['tabs', 'itemName\tcount\nthé, €5\t2\n"two\nlines"'],
  ['sep=', 'sep=:\nitemName:count\nthé, €5:2\n"two\nlines":'],
  ['header case and spaces', PLAIN.replace('itemName,count', ' Item Name , COUNT')],
  ['empty rows', `\n,\n${PLAIN},\n \n`],
  ['a code fence', `\`\`\`csv\n${PLAIN}\`\`\`\n`],
  ['a title', `Stock; by count,\n\n${PLAIN}`],
  ['a title that names an argument', `Item name\n${PLAIN}`],
])('CSV with %s gives the same rows', async (_name, content) => {
  expect(await read(content)).toEqual([{ itemName: 'thé, €5', count: 2 }, { itemName: 'two\nlines' }]);
});

test('Windows-1252 is found although its first sign comes late', async () => {
  const rows = await read(windows1252(`itemName\n${`${'x'.repeat(999)}\n`.repeat(200)}thé €\n`));
  expect(rows.at(-1)).toEqual({ itemName: 'thé €' });
});

test('commas in a file of one column are text', async () => {
  expect(await read('itemName\ntea, green\n')).toEqual([{ itemName: 'tea, green' }]);
});

test.each([
  ['3,5', 3.5],
  ['0,125', 0.125],
  ['1234,250', 1234.25],
  ['1.234,25', 1234.25],
  ['1,234.25', 1234.25],
  ['1.234.567', 1234567],
  ['1\u202f234,5', 1234.5],
  ["1'234.5", 1234.5],
  ['−0.75', -0.75],
  ['+2', 2],
  ['１２', 12],
  ['1.23425E+03', 1234.25],
  ['1,1E-07', 0.00000011],
  ['1,2,3', '1,2,3'],
  ['1,234,5', '1,234,5'],
  ['(2)', '(2)'],
])(
  'the cell %s is %j where the tool takes a number, and as typed where it takes text',
  async (cell, count) => {
    expect(await read(`itemName;count\n${cell};${cell}\n`)).toEqual([{ itemName: cell, count }]);
  },
);

test('a number that could be another is not guessed at', async () => {
  expect(await read('itemName,count\na,"1,200"\nb,1.23457E+11\n"1,200",1.200\n')).toEqual([
    expect.stringContaining('count: the "," in 1,200 may mark thousands'),
    expect.stringContaining('count: 1.23457E+11 may have lost digits'),
    { itemName: '1,200', count: 1.2 },
  ]);
});

test('a decimal comma anywhere in a file puts 1.200 in doubt', async () => {
  expect(await read('itemName\tcount\na\t1.200\nb\t3,5\n')).toEqual([
    expect.stringContaining('may mark thousands'),
    { itemName: 'b', count: 3.5 },
  ]);
});

test('a row of totals is pointed out', async () => {
  const path = workspace({ 'in.csv': 'itemName,count\ntea,2\nTotal,2\n' }).path('in.csv');
  expect((await openInput(path, spec)).notices).toEqual({ totals: expect.stringContaining('line 3') });
});

test('Western text that is dense in signs is still Windows-1252', async () => {
  const itemName = '«\xa0À\xa0côté\xa0» ········ ação';
  expect(await read(windows1252(`itemName\n${itemName}\n`))).toEqual([{ itemName }]);
});

test('a row that is unclear fails alone', async () => {
  expect(await read('itemName;count\na;b;2\ntea;1.000\ncup;1.5\n')).toEqual([
    expect.stringContaining('more cells than the header'),
    expect.stringContaining('may mark thousands'),
    { itemName: 'cup', count: 1.5 },
  ]);
  expect(await read('{"itemName":"a\u2028b"}\n\n{oops\n7', 'in.jsonl')).toEqual([
    { itemName: 'a\u2028b' },
    'Line 3: This is not valid JSON.',
    'Line 4: The arguments must be a JSON object.',
  ]);
});

test.each([
  ['', /is empty/],
  ['itemName\n', /no rows/],
  ['title,count\ntea,1\n', /no column for itemName.*"title","count"/],
  ['itemName,Item name\na,b\n', /two columns for "itemName"/],
  ['itemName,count\ntea,1\n"cup,2\njar,3\n', /row 3: a quote is opened and never closed/],
  [Buffer.from('itemName\n\xc7\xe5\xeb\xb8\xed\xfb\xe9 \xf7\xe0\xe9\n', 'latin1'), /other than Windows-1252/],
  ['PK\x03\x04', /workbook/],
  [Buffer.concat([Buffer.from('itemName\nthé\n'), windows1252('thé\n')]), /mixes UTF-8/],
])('a bad file (%j) is refused with its cause', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test.each([
  ['in a TSV', 'itemName\tcount\n"Best pan\t1\nLid\t2\nPot 5"\t3\n'],
  ['in a CSV', 'itemName,count\n"Best pan,1\nLid,2\nPot 5",3\n'],
  ['in the last column', 'count;itemName\n1;"Best pan\n\n3;Pot 5"\n'],
  ['in two columns', 'itemName\tnote\n"Best pan\tnew\nLid\t\nPot\t5"\n'],
  ['with text after the second', 'itemName\n"Best pan\nLid\nPot 5" wide\n'],
  ['around a quoted word', 'itemName, count\n"Best pan, 1\nLid, 2\nThe "big" pot, 3\n'],
])('stray quotes %s do not merge rows', async (_name, content) => {
  await expect(read(content)).rejects.toThrow(/lines 2 to 4 look like rows/);
});

test('stray quotes that merge cells fail their row, and other quotes are text', async () => {
  expect(await read('itemName\tnote\n"Best pan\t5"\nPot 5"\tx\n"Best" pan\tx\n')).toEqual([
    expect.stringContaining('joins it to the next'),
    { itemName: 'Pot 5"' },
    { itemName: '"Best" pan' },
  ]);
});

test.each(['Hello, Ann\nBye, Bo', 'Hi Ann,\ncall 555-1234', '"One"\n\n{\n "a": 1,\n "b": 2\n}'])(
  'a cell of several lines (%j) stays one, and is pointed out',
  async (itemName) => {
    const content = `itemName,count\n"${itemName.replaceAll('"', '""')}",2\n`;
    expect(await read(content)).toEqual([{ itemName, count: 2 }]);
    const input = await openInput(workspace({ 'in.csv': content }).path('in.csv'), spec);
    expect(input.notices.quotes).toContain(`lines 2 to ${1 + itemName.split('\n').length}`);
  },
);

test('a file that changes after it was opened is not read on', async () => {
  const folder = workspace({ 'in.csv': PLAIN });
  const input = await openInput(folder.path('in.csv'), spec);
  folder.write('in.csv', `${PLAIN}cup,1\n`);
  await expect(input.rows().next()).rejects.toThrow(/changed during the run/);
});
