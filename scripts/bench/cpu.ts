// Server CPU per turn, beside other frameworks. Usage: npm run bench -- [--rounds 5] [--ours-only]
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { startModel } from './model.js';
import { CLIENTS, here, median, OURS, startTarget, takeTurn, underLoad } from './target.js';

const TURNS = 1280;
// Enough for the compiler to finish with every target.
const WARM_UP_TURNS = 6000;
const WARM_UP_SLICE = 500;

const { values: flags } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, 'ours-only': { type: 'boolean' } },
});

const FRAMEWORKS = {
  'Vercel AI SDK': [here('peers/vercel-ai.js')],
  'OpenAI Agents SDK': [here('peers/openai-agents.js')],
};
const PEERS = flags['ours-only'] ? {} : { ...FRAMEWORKS, 'bare openai loop': [here('peers/bare-loop.js')] };
if (!flags['ours-only'] && !existsSync(here('peers/node_modules'))) {
  execSync('npm ci --ignore-scripts', { cwd: here('peers'), stdio: 'inherit' });
}

async function cpuPerTurn(target, turns: number, load: () => Promise<void>): Promise<number> {
  const before = await target.usage();
  await load();
  return ((await target.usage()).cpuMs - before.cpuMs) / turns;
}

const firstTurns = (stream: boolean) => (target) =>
  cpuPerTurn(target, TURNS, () => underLoad(TURNS, () => takeTurn(target.url, stream)));

/** Turns 18 to 22, whose mean history is that of turn 20. */
async function twentiethTurn(target) {
  const conversations = Array.from({ length: 2 * CLIENTS }, () => ({ id: undefined, turns: 0 }));
  const advance = (turns: number) =>
    underLoad(conversations.length, async (index) => {
      for (let turn = 0; turn < turns; turn++) await takeTurn(target.url, false, conversations[index]);
    });
  await advance(17);
  return cpuPerTurn(target, 5 * conversations.length, () => advance(5));
}

const SCENARIOS = {
  'plain reply': firstTurns(false),
  'streamed, 100 chunks': firstTurns(true),
  'turn 20 of a conversation': twentiethTurn,
};

const model = await startModel();
const targets = new Map();
try {
  for (const [name, command] of Object.entries({ 'tool-router': OURS, ...PEERS })) {
    targets.set(name, await startTarget(command, model.url));
  }
  // In turns too: a process that has been idle for minutes is slow again for a while.
  for (let done = 0; done < WARM_UP_TURNS; done += WARM_UP_SLICE) {
    for (const { url } of targets.values())
      await underLoad(WARM_UP_SLICE, (index) => takeTurn(url, index % 3 === 0));
  }
  const table = {};
  for (const [scenario, measure] of Object.entries(SCENARIOS)) {
    const samples = new Map([...targets.keys()].map((name) => [name, []]));
    // Targets take turns, so that a slow spell of the machine falls on all of them.
    for (let round = 0; round < Number(flags.rounds); round++) {
      for (const [name, target] of targets) samples.get(name).push(await measure(target));
    }
    const row = Object.fromEntries(
      [...samples].map(([name, values]) => [name, Number(median(values).toFixed(2))]),
    );
    const lighter = Math.min(...Object.keys(FRAMEWORKS).map((name) => row[name]));
    table[scenario] = lighter
      ? { ...row, 'ours / lighter framework': Number((row['tool-router'] / lighter).toFixed(2)) }
      : row;
  }
  console.log(
    `Server CPU per turn in ms, median of ${flags.rounds} rounds. Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`,
  );
  console.table(table);
} finally {
  await Promise.all([...targets.values()].map((target) => target.stop()));
  model.close();
}
