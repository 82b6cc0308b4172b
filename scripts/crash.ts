// SIGKILLs a real server under load, again and again, and checks what a turn promises.
// Usage: npm run test:crash -- [--kills 50] [--database-url postgres://...]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { httpClient } from '../test/support/http-client.js';
import { startModelServer } from '../test/support/model-server.js';
import { PAYMENT_ASSISTANT, paymentScript, readLedger } from '../test/support/payments.js';
import { BUILT_CLI, startServerProcess } from '../test/support/server-process.js';

const CLIENTS = 12;
const TURNS_PER_CONVERSATION = 30;
const MAX_TRIES = 2000;

const { values: flags } = parseArgs({
  options: { kills: { type: 'string', default: '50' }, 'database-url': { type: 'string' } },
});
const folder = mkdtempSync(join(tmpdir(), 'tool-router-crash-'));
const model = await startModelServer(paymentScript, { record: false });
const env = {
  DATABASE_URL: flags['database-url'] ?? join(folder, 'chat.db'),
  LEDGER: join(folder, 'ledger'),
  OPENAI_BASE_URL: model.url,
  RATE_LIMIT_PER_MINUTE: '0',
  TOOL_RATE_LIMIT_PER_MINUTE: '0',
  // On Postgres this is also how long a dead server's locks last.
  TURN_TIMEOUT_MS: '1500',
};

async function start() {
  const started = await startServerProcess([...BUILT_CLI, 'serve', '--assistant', PAYMENT_ASSISTANT], env, {
    keepOutput: false,
  });
  if (!started.url) throw new Error(`The server did not start: ${started.output.stderr}`);
  return started;
}

let server = await start();
let loaded = true;
const acknowledged = [];
const faults: string[] = [];

/** Sends as a careful client would: the same key again, until there is an answer. */
async function send(body, key: string) {
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const reply = await httpClient(server.url)
      .post('/chat', body, { 'Idempotency-Key': key })
      .catch(() => undefined);
    if (reply?.status === 200) return reply.body;
    if (reply && reply.body.code !== 'conversation_busy') throw new Error(`${key} got ${reply.text}`);
    await sleep(25);
  }
  throw new Error(`${key} was never answered`);
}

async function client(name: number) {
  let conversationId: string | undefined;
  for (let turn = 0; loaded; turn++) {
    const reference = `${process.pid}-${name}-${turn}`;
    const verb = ['pay', 'hello', 'pay', 'payWithApproval'][(turn + name) % 4];
    const message = `${verb} ${reference} ${(turn * 7 + name) % 40}`;
    let request = {
      body: { message, conversationId: turn % TURNS_PER_CONVERSATION ? conversationId : null },
      key: reference,
    };
    let answer = await send(request.body, request.key);
    conversationId = answer.conversationId;
    if (answer.status === 'awaiting_approval') {
      const approvals = [{ toolCallId: answer.toolCalls[0].id, approved: true }];
      request = { body: { conversationId, approvals }, key: `${reference} approval` };
      answer = await send(request.body, request.key);
    }
    acknowledged.push({ message, reference, answer, request });
  }
}

async function check() {
  const turns = [];
  for (const id of new Set(acknowledged.map(({ answer }) => answer.conversationId))) {
    turns.push(...(await httpClient(server.url).get(`/conversations/${id}`)).body.turns);
  }
  const payments = readLedger(env.LEDGER);
  const paid = new Set(payments);
  const stored = new Map(turns.map((turn) => [turn.message, turn]));
  if (paid.size < payments.length) faults.push(`${payments.length - paid.size} payments ran twice`);
  if (turns.length !== acknowledged.length)
    faults.push(`${acknowledged.length} turns acknowledged, ${turns.length} stored`);
  for (const { message, reference, answer, request } of acknowledged) {
    const turn = stored.get(message);
    const [call] = turn?.toolCalls ?? [];
    if (turn?.turnId !== answer.turnId || turn.response !== answer.response)
      faults.push(`"${message}" is not stored as answered`);
    if (paid.has(reference) && !turn?.toolsCalled.length)
      faults.push(`"${message}" paid, and the history does not show it`);
    if (call?.status === 'ok' && !paid.has(reference))
      faults.push(`"${message}" is stored as paid, and was not`);
    if (answer.degraded && !isDeepStrictEqual(await send(request.body, request.key), answer))
      faults.push(`"${message}" changed its answer`);
  }
  faults.push(...model.violations.map((violation) => `Invalid model request: ${violation}`));
  const interrupted = turns.filter(({ toolCalls }) => toolCalls[0]?.error?.code === 'interrupted').length;
  if (interrupted === 0) faults.push('No kill caught a payment in flight, so the run proves nothing');
  console.log(
    `${flags.kills} kills, ${turns.length} turns, ${payments.length} payments, ${interrupted} interrupted, ${faults.length} faults`,
  );
}

try {
  const clients = Promise.all(
    Array.from({ length: CLIENTS }, (_, name) => client(name).catch((error) => faults.push(error.message))),
  );
  for (let kill = 0; kill < Number(flags.kills); kill++) {
    // Each life serves a while before it is ended, at a moment that differs from kill to kill.
    const before = acknowledged.length;
    for (let waits = 0; acknowledged.length < before + CLIENTS && waits < 1000; waits++) await sleep(10);
    await sleep((kill * 37) % 200);
    await server.stop('SIGKILL');
    server = await start();
  }
  loaded = false;
  await clients;
  await check();
} finally {
  loaded = false;
  await server.stop('SIGKILL');
  await model.close();
  rmSync(folder, { recursive: true });
}
for (const fault of faults.slice(0, 20)) console.error(fault);
process.exit(faults.length > 0 ? 1 : 0);
