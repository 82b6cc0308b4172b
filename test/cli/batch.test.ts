import { appendFileSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { jsonLines, workspace } from '../batch/workspace.js';
import { startModelServer } from '../support/model-server.js';

vi.setConfig({ testTimeout: 120_000 });

const orders = (count) => jsonLines(Array.from({ length: count }, (_, index) => ({ order: index + 1 })));
const statuses = (rows) => rows.toSorted((a, b) => a.row - b.row).map(({ status }) => status);
const PAY = 'batch in.jsonl --tool pay --out out.jsonl --concurrency 1';

/** A run that has paid two orders and is in the middle of the third. */
async function heldRun() {
  const folder = workspace({ 'in.jsonl': orders(5), hold: '' });
  const running = folder.start(PAY);
  await vi.waitFor(() => expect(folder.lines('effects.log')).toEqual([1, 2, 3]), { timeout: 60_000 });
  return { folder, ...running, release: () => rmSync(folder.path('hold')) };
}

test('a failure stays with its row, and --retry-failed runs only that row again', async () => {
  const folder = workspace({
    'in.csv': 'Item Name;COUNT;Gift;sku\ntea;2;TRUE;a\njam;;;b\n;;;\ncup;many;;c\n',
  });
  const command = 'batch in.csv --tool label --out out.jsonl --concurrency 1';
  const first = await folder.run(command);
  expect(first.code).toBe(1);
  expect(first.stdout).toContain('1 ok, 2 failed');
  expect(folder.lines('out.jsonl')).toMatchObject([
    { row: 1, status: 'ok', input: { itemName: 'tea', sku: 'a' }, result: 'tea x2, wrapped' },
    { row: 2, error: { code: 'tool_failed' } },
    { row: 3, error: { code: 'invalid_arguments', message: expect.stringContaining('count') } },
  ]);
  expect(readdirSync(folder.path('.'))).toEqual(['in.csv', 'out.jsonl', 'out.jsonl.journal']);

  folder.write('mended', '');
  const second = await folder.run(`${command} --retry-failed`);
  expect(second.stdout).toContain('Skipped as done by an earlier run: 1.');
  expect(statuses(folder.lines('out.jsonl'))).toEqual(['ok', 'ok', 'error']);
});

test("users' limits do not apply, and the summary has the cost", async () => {
  const server = await startModelServer(() => 'Buy tea.');
  onTestFinished(server.close);
  const folder = workspace({ 'in.jsonl': orders(100) });
  const { code, stdout, stderr } = await folder.run('batch in.jsonl --tool slogan --out out.jsonl', {
    OPENAI_BASE_URL: server.url,
    RATE_LIMIT_PER_MINUTE: '2',
  });
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toContain('Model calls: 100. Tokens: 1000 in, 500 out. Cost: $0.0075.');
});

test("--rate spaces rows out, and a tool's own limit is waited for", async () => {
  const folder = workspace({ 'in.jsonl': orders(3) });
  const spanOf = async (flags) => {
    expect((await folder.run(`batch in.jsonl --tool clock --out ${flags}`)).code).toBe(0);
    const times = folder.lines(flags.split(' ')[0]).map(({ result }) => result);
    return Math.max(...times) - Math.min(...times);
  };
  expect(await spanOf('a.jsonl')).toBeGreaterThan(500);
  expect(await spanOf('b.jsonl --rate 40')).toBeGreaterThan(2000);
});

test('a tool that needs approval runs only with --approve', async () => {
  const folder = workspace({ 'in.jsonl': jsonLines([{ order: 1 }, { order: 50 }]) });
  const refused = await folder.run('batch in.jsonl --tool refund --out out.jsonl');
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('--approve') });

  const credit = 'batch in.jsonl --tool credit --out out.jsonl';
  expect((await folder.run(credit)).code).toBe(1);
  expect(statuses(folder.lines('out.jsonl'))).toEqual(['ok', 'awaiting_approval']);
  expect(folder.lines('effects.log')).toEqual([1]);

  expect((await folder.run(`${credit} --approve`)).code).toBe(0);
  expect(statuses(folder.lines('out.jsonl'))).toEqual(['ok', 'ok']);
  expect(folder.lines('effects.log')).toEqual([1, 50]);
});

test('after SIGKILL, the row in flight is reported and never repeated', async () => {
  const { folder, child, ended, release } = await heldRun();
  child.kill('SIGKILL');
  await ended;
  release();
  appendFileSync(folder.path('out.jsonl'), '{"row":3,"sta');

  expect(await folder.run(`${PAY} --retry-failed`)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('4 ok, 0 failed, 1 interrupted'),
  });
  expect(statuses(folder.lines('out.jsonl'))).toEqual(['ok', 'ok', 'interrupted', 'ok', 'ok']);
  expect(folder.lines('effects.log')).toEqual([1, 2, 3, 4, 5]);
});

test('a second run is kept out, and SIGINT lets the running row finish', async () => {
  const { folder, child, ended, release } = await heldRun();
  expect(await folder.run(PAY)).toMatchObject({ code: 1, stderr: expect.stringContaining('Another run') });

  child.kill('SIGINT');
  await new Promise((resolve) => child.stderr.once('readable', resolve));
  release();
  expect(await ended).toMatchObject({ code: 130, stdout: expect.stringContaining('Stopped with 2 left') });

  expect((await folder.run(PAY)).code).toBe(0);
  expect(folder.lines('effects.log')).toEqual([1, 2, 3, 4, 5]);
});

test('the input is never the output, and a bad flag is a usage error', async () => {
  const folder = workspace({ 'in.jsonl': orders(1) });
  symlinkSync('in.jsonl', folder.path('out.jsonl'));
  expect(await folder.run(PAY)).toMatchObject({
    code: 1,
    stderr: 'tool-router: --out out.jsonl is the input file. Choose another.\n',
  });
  expect((await folder.run(`${PAY} --rate 0`)).code).toBe(2);
  expect(folder.read('in.jsonl')).toBe(orders(1));
});
