// Peak memory of `tool-router batch` by number of rows, on a fresh run and on resuming from half way.
// Usage: npm run build && npx tsx scripts/batch-memory.ts [path of the built cli/main.js]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const SIZES = [10_000, 100_000] as const;
const MAX_GROWTH = 1.25;
const TEXT = 'A line of ordinary length, as a message or a product description has. '.repeat(3);

const ASSISTANT = `
import { writeFileSync } from 'node:fs';
process.on('exit', () => writeFileSync('peak', String(process.resourceUsage().maxRSS)));
const parameters = { type: 'object', properties: { text: { type: 'string' } }, required: ['text'] };
const execute = ({ text }) => text.toUpperCase();
export default { name: 'memory', instructions: '', tools: [{ name: 'shout', description: '', parameters, readOnly: true, execute }] };
`;

const INPUTS = {
  jsonl: (rows: number) => `${JSON.stringify({ text: TEXT })}\n`.repeat(rows),
  csv: (rows: number) => `text\n${`"${TEXT}"\n`.repeat(rows)}`,
};

const cli = resolve(process.argv[2] ?? 'dist/cli/main.js');

/** In MB. */
function measure(format: keyof typeof INPUTS, rows: number) {
  const cwd = mkdtempSync(join(tmpdir(), 'batch-memory-'));
  const out = join(cwd, `out.${format}`);
  const run = () => {
    const flags = ['--assistant', 'assistant.mjs', '--tool', 'shout', '--out', out];
    execFileSync(process.execPath, [cli, 'batch', `in.${format}`, ...flags], { cwd, env: {} });
    return Math.round(Number(readFileSync(join(cwd, 'peak'), 'utf8')) / 1024);
  };
  try {
    writeFileSync(join(cwd, 'assistant.mjs'), ASSISTANT);
    writeFileSync(join(cwd, `in.${format}`), INPUTS[format](rows));
    const fresh = run();
    truncateSync(out, Math.floor(statSync(out).size / 2));
    return { format, rows, fresh, resumed: run() };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

for (const format of ['jsonl', 'csv'] as const) {
  const [small, large] = [measure(format, SIZES[0]), measure(format, SIZES[1])];
  console.table([small, large]);
  if (Math.max(large.fresh, large.resumed) > MAX_GROWTH * Math.max(small.fresh, small.resumed)) {
    console.error(`With ${format}, peak memory grew by more than ${MAX_GROWTH} times.`);
    process.exitCode = 1;
  }
}
