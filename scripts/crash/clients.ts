import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { httpClient } from '../../test/support/http-client.js';

const CLIENTS = 12;
const TURNS_PER_CONVERSATION = 10;
const MAX_TRIES = 2000;
const PASSING = ['conversation_busy', 'database_unavailable', 'shutting_down'];

function newConnections() {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}

/** Clients that chat, pay and approve until they are stopped. `tag` makes their references unique. */
export function startClients(site, tag: string) {
  const answered = [];
  const errors: string[] = [];
  const retried = new Set<string>();
  let connections = newConnections();
  let running = true;

  /** Sends as a careful client would: the same key again, until there is an answer. */
  async function send({ body, key }) {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const reply = await httpClient(site.server.url)
        .post('/chat', body, { 'Idempotency-Key': key }, connections.signal)
        .catch(() => undefined);
      if (reply?.status === 200) return reply.body;
      if (reply && !PASSING.includes(reply.body.code)) throw new Error(`${key} got ${reply.text}`);
      retried.add(key);
      await sleep(25);
    }
    throw new Error(`${key} was never answered`);
  }

  async function client(name: number) {
    let conversationId: string | undefined;
    for (let turn = 0; running; turn++) {
      const reference = `${tag}-${name}-${turn}`;
      const verb = ['pay', 'hello', 'pay', 'payWithApproval'][(turn + name) % 4];
      const message = `${verb} ${reference} ${(turn * 7 + name) % 40}`;
      // Only its key guards a new conversation, so a third of the clients start one with every message.
      const continues = name % 3 > 0 && turn % TURNS_PER_CONVERSATION > 0;
      let request = { body: { message, conversationId: continues ? conversationId : null }, key: reference };
      let answer = await send(request);
      conversationId = answer.conversationId;
      if (answer.status === 'awaiting_approval') {
        const approvals = [{ toolCallId: answer.toolCalls[0].id, approved: true }];
        request = { body: { conversationId, approvals }, key: `${reference} approval` };
        answer = await send(request);
      }
      answered.push({ client: name, message, reference, answer, request });
    }
  }

  const all = Promise.all(
    Array.from({ length: CLIENTS }, (_, name) => client(name).catch((error) => errors.push(error.message))),
  );

  return {
    answered,
    errors,
    retried,
    send,

    /** Resolves once every client has had one more answer, or after 30 s. */
    async progress() {
      const from = answered.length;
      const served = () => new Set(answered.slice(from).map(({ client }) => client)).size + errors.length;
      for (let waits = 0; served() < CLIENTS && waits < 3000; waits++) await sleep(10);
    },

    /** Every client gives up on its request, as at a timeout, and sends it again. */
    giveUp() {
      const old = connections;
      connections = newConnections();
      old.abort();
    },

    stop() {
      running = false;
      return all;
    },
  };
}
