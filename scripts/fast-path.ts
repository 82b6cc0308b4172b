// Scores the fast path on the first messages of case files, and fails when it is under its targets.
// Usage: npx tsx scripts/fast-path.ts FILE...
import { datingAssistant } from '../src/dating/index.js';
import { createEmbeddedRouter, SURE } from '../src/embedded/embedded-router.js';
import { messageOf } from '../src/errors.js';
import { percent } from '../src/eval/format-report.js';
import { readCases } from '../src/eval/read-cases.js';
import { scoreCalls } from '../src/eval/score-calls.js';
import { createRegistry } from '../src/tools/registry.js';

const TARGETS = { taken: 0.3, precision: 0.97 };
const TIMED_MESSAGES = 10_000;

const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

const files = process.argv.slice(2);
if (files.length === 0) stop('Usage: npx tsx scripts/fast-path.ts FILE...');
const read = await Promise.all(files.map(readCases)).catch((error) => stop(messageOf(error)));
const cases = read.flat().filter(({ history, expect }) => history.length === 0 && expect.tools);
if (cases.length === 0) stop('No case is a first message with expected tools.');

const registry = createRegistry(datingAssistant.tools);
const beforeLearning = cpuMs();
const router = createEmbeddedRouter({ registry, assistant: datingAssistant });
const learningMs = cpuMs() - beforeLearning;
const route = (text: string) =>
  router.predict({ messages: [{ role: 'user', text }], toolChoice: 'auto', accessTo: () => 'allowed' }, SURE);

let [taken, right] = [0, 0];
for (const { message, expect, kind } of cases) {
  const calls = (await route(message)).calls.map(async (call) => {
    const checked = await registry.get(call.name)?.parameters.check(call.arguments);
    return checked?.ok ? { ...call, checked: checked.value } : { ...call, invalid: 'refused by its schema' };
  });
  if (calls.length === 0) continue;
  taken++;
  // Calls made together cannot be a chain.
  if (kind !== 'chained' && scoreCalls(expect.tools ?? [], await Promise.all(calls)).argumentsRight) right++;
}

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
if (share < TARGETS.taken || precision < TARGETS.precision) {
  console.error('The fast path is under its targets.');
  process.exitCode = 1;
}
