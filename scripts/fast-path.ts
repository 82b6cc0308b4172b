// Scores the fast path on the first messages of case files, and checks the evidence that the dating assistant
// brings. Fails when either is under its targets, or the evidence is stale.
// Usage: npx tsx scripts/fast-path.ts FILE...
//        npx tsx scripts/fast-path.ts --write-evidence
import { writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { datingAssistant } from '../src/dating/index.js';
import { createEmbeddedRouter, SURE } from '../src/embedded/embedded-router.js';
import { messageOf } from '../src/errors.js';
import type { EvalCase } from '../src/eval/eval-case.js';
import { percent } from '../src/eval/format-report.js';
import { readCases } from '../src/eval/read-cases.js';
import { scoreCalls } from '../src/eval/score-calls.js';
import { fingerprintOfTool } from '../src/learning/example.js';
import { lowerBound } from '../src/learning/trust.js';
import { createRegistry } from '../src/tools/registry.js';

const TARGETS = { taken: 0.3, precision: 0.97, bound: 0.95 };
/** Never tuned on, and not among the cases that are reported. */
const EVIDENCE_CASES = 'evals/dating.evidence-heldout.jsonl';
const EVIDENCE_FILE = 'src/dating/routing/data/evidence.json';
const TIMED_MESSAGES = 10_000;

const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;

function fail(message: string): void {
  console.error(message);
  process.exitCode = 1;
}

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

async function firstMessagesOf(files: string[]) {
  const read = await Promise.all(files.map(readCases)).catch((error) => stop(messageOf(error)));
  const cases = read.flat().filter(({ history, expect }) => history.length === 0 && expect.tools);
  return cases.length > 0 ? cases : stop('No case is a first message with expected tools.');
}

const files = process.argv.slice(2);
if (files.length === 0) stop('Usage: npx tsx scripts/fast-path.ts FILE... | --write-evidence');

const registry = createRegistry(datingAssistant.tools);
const beforeLearning = cpuMs();
const router = createEmbeddedRouter({ registry, assistant: datingAssistant });
const route = (text: string, threshold = SURE) =>
  router.predict(
    { messages: [{ role: 'user', text }], toolChoice: 'auto', accessTo: () => 'allowed' },
    threshold,
  );
await route('hello', 0);
const learningMs = cpuMs() - beforeLearning;

/** The cases that get sure calls, each with its first tool. */
async function sureOf(cases: EvalCase[]) {
  const trials: { tool: string; agreed: boolean }[] = [];
  for (const { message, expect, kind } of cases) {
    const checking = (await route(message)).calls.map(async (call) => {
      const checked = await registry.get(call.name)?.parameters.check(call.arguments);
      return checked?.ok
        ? { ...call, checked: checked.value }
        : { ...call, invalid: 'refused by its schema' };
    });
    const calls = await Promise.all(checking);
    // Calls made together cannot be a chain.
    const agreed = kind !== 'chained' && scoreCalls(expect.tools ?? [], calls).argumentsRight;
    if (calls[0]) trials.push({ tool: calls[0].name, agreed });
  }
  return trials;
}

const tally = (trials: { agreed: boolean }[]) => ({
  agreed: trials.filter(({ agreed }) => agreed).length,
  total: trials.length,
});

const trials = await sureOf(await firstMessagesOf([EVIDENCE_CASES]));
// A turn counts once, however many calls it has, so that the tools' counts can be added up.
const evidence = Object.fromEntries(
  [...registry].map(([name, { spec }]) => [
    name,
    { fingerprint: fingerprintOfTool(spec), ...tally(trials.filter(({ tool }) => tool === name)) },
  ]),
);
const pooled = tally(trials);
const bound = lowerBound(pooled.agreed, pooled.total);
console.log(
  `Evidence: ${pooled.agreed} of ${pooled.total} agree, so at least ${percent(bound)}; target ${percent(TARGETS.bound)}`,
);
if (bound < TARGETS.bound) fail('The evidence is under its target, so the fast path would not use it.');
if (files[0] === '--write-evidence') {
  writeFileSync(EVIDENCE_FILE, `${JSON.stringify(evidence, null, 2)}\n`);
  process.exit();
}
if (!isDeepStrictEqual(evidence, datingAssistant.evidence))
  fail(`${EVIDENCE_FILE} is stale. Run this script with --write-evidence.`);

const cases = await firstMessagesOf(files);
const { agreed: right, total: taken } = tally(await sureOf(cases));

const routeMany = async () => {
  for (let at = 0; at < TIMED_MESSAGES; at++) await route(cases[at % cases.length]?.message ?? '');
};
// The first pass warms the compiler up.
await routeMany();
const beforeRouting = cpuMs();
await routeMany();
const routingMs = cpuMs() - beforeRouting;

const [share, precision] = [taken / cases.length, taken > 0 ? right / taken : 0];
console.log(
  `Taken: ${percent(share)} (${taken} of ${cases.length} first messages); target ${percent(TARGETS.taken)}`,
);
console.log(`Right: ${percent(precision)} (${right} of ${taken}); target ${percent(TARGETS.precision)}`);
console.log(
  `CPU: ${(routingMs / TIMED_MESSAGES).toFixed(3)} ms a message, ${learningMs.toFixed(0)} ms to learn`,
);
if (share < TARGETS.taken || precision < TARGETS.precision) fail('The fast path is under its targets.');
