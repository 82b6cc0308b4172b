import { isDeepStrictEqual } from 'node:util';
import { httpClient } from '../../test/support/http-client.js';
import { readLedger } from '../../test/support/payments.js';

/** Compares what the clients were told, what is stored and what was paid. */
export async function checkPromises(site, clients, ledger: string, { expectInterrupted }) {
  const { answered, retried } = clients;
  const broken: string[] = [...clients.errors];
  const turns = [];
  for (const id of new Set(answered.map(({ answer }) => answer.conversationId))) {
    turns.push(...(await httpClient(site.server.url).get(`/conversations/${id}`)).body.turns);
  }
  const payments = readLedger(ledger);
  const paid = new Set(payments);
  const stored = new Map(turns.map((turn) => [turn.message, turn]));
  if (paid.size < payments.length) broken.push(`${payments.length - paid.size} payments ran twice`);
  if (turns.length !== answered.length)
    broken.push(`${answered.length} turns answered, ${turns.length} stored`);

  for (const { message, reference, answer, request } of answered) {
    const turn = stored.get(message);
    const [call] = turn?.toolCalls ?? [];
    if (turn?.turnId !== answer.turnId || turn.response !== answer.response)
      broken.push(`"${message}" is not stored as answered`);
    if (paid.has(reference) && !turn?.toolsCalled.length)
      broken.push(`"${message}" paid, and the history does not show it`);
    if (call?.status === 'ok' && !paid.has(reference))
      broken.push(`"${message}" is stored as paid, and was not`);
    if (retried.has(request.key) && !isDeepStrictEqual(await clients.send(request), answer))
      broken.push(`"${message}" changed its answer`);
  }
  broken.push(...site.model.violations.map((violation) => `Invalid model request: ${violation}`));

  const interrupted = turns.filter(({ toolCalls }) => toolCalls[0]?.error?.code === 'interrupted').length;
  if (retried.size === 0 || (expectInterrupted && interrupted === 0))
    broken.push('No fault caught a request in flight, so the run proves nothing');
  const summary = `${turns.length} turns, ${payments.length} payments, ${retried.size} retried, ${interrupted} interrupted`;
  return { summary, broken };
}
