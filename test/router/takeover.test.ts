import { join } from 'node:path';
import Libsql from 'libsql';
import { describe, expect, it, vi } from 'vitest';
import { tempDir } from '../support/temp-dir.js';
import { calls, latch, startApp, tool } from '../support/test-app.js';

const KEY = { 'Idempotency-Key': 'key-1' };
const payThenTell = ({ messages }) => (messages.at(-1).role === 'user' ? calls(['pay'], ['mail']) : 'Paid.');

/** Two servers on one file. The first one's turn stops in its model call or in its payment until it is let go. */
async function startTwo(stopIn) {
  const settings = { DATABASE_URL: join(tempDir(), 'chat.db') };
  const [stopped, go] = [latch(), latch()];
  const stop = (place) => {
    if (place !== stopIn) return;
    stopped.open();
    return go.opened;
  };
  const [pay, mail] = [tool('pay', { execute: () => stop('payment') }), tool('mail')];
  const script = async (body) => {
    if (body.messages.at(-1).content === 'Hello') return 'Hi.';
    await stop('model');
    return payThenTell(body);
  };
  const first = await startApp({ tools: [pay, mail], script, settings });
  const second = await startApp({ tools: [pay, mail], script: payThenTell, settings });

  /** Runs a request while the first server's leases keep running out, as they do when it is frozen. */
  async function takeOver(request) {
    const file = new Libsql(settings.DATABASE_URL);
    const [{ token }] = file.prepare('select token from router_locks').all();
    const expire = file.prepare('update router_locks set expires_at = 0 where token like ?');
    const timer = setInterval(() => expire.run([`${token.split(' ')[0]}%`]), 10);
    try {
      return await request();
    } finally {
      clearInterval(timer);
      file.close();
    }
  }
  return { first, second, pay, mail, stopped: stopped.opened, go: go.open, takeOver };
}

describe('two servers on one file', () => {
  it.each(['model', 'payment'])(
    'give a repeat the answer of a turn that is still in its %s',
    async (place) => {
      const { first, second, pay, stopped, go } = await startTwo(place);
      const original = first.chat('Pay', KEY);
      await stopped;
      const repeat = second.chat('Pay', KEY);
      await vi.waitFor(
        async () => expect((await second.get('/metrics')).text).toMatch(/in_flight 1/),
        10_000,
      );
      go();
      expect(await repeat).toEqual(await original);
      expect([pay.runs.length, second.model.requests.length]).toEqual([1, 0]);
    },
  );

  it("give a turn that lost its key the winner's answer, and let it run nothing", async () => {
    const { first, second, pay, stopped, go, takeOver } = await startTwo('model');
    const original = first.chat('Pay', KEY);
    await stopped;
    const repeat = await takeOver(() => second.chat('Pay', KEY));
    go();
    expect(await original).toEqual(repeat);
    expect(pay.runs).toHaveLength(1);
    expect((await first.get('/conversations')).body.conversations).toHaveLength(1);
  });

  it('stop a turn that lost its key in mid-payment, and keep what the repeat was told', async () => {
    const { first, second, pay, mail, stopped, go, takeOver } = await startTwo('payment');
    const original = first.stream('Pay', KEY);
    await stopped;
    const repeat = await takeOver(() => second.chat('Pay', KEY));
    go();
    expect((await original).events.at(-1)).toMatchObject({
      type: 'error',
      data: { code: 'conversation_busy' },
    });
    expect(repeat.toolCalls[0].error.code).toBe('interrupted');
    expect(await first.chat('Pay', KEY)).toEqual(repeat);
    expect([pay.runs.length, mail.runs.length, first.model.requests.length]).toEqual([1, 0, 1]);
  });

  it('refuse a turn whose conversation has moved on, before its side effect', async () => {
    const { first, second, pay, stopped, go } = await startTwo('model');
    const { conversationId } = await first.chat('Hello');
    const slow = first.post('/chat', { message: 'Pay', conversationId });
    await stopped;
    await second.chat({ message: 'Pay', conversationId });
    go();
    expect((await slow).status).toBe(409);
    expect(pay.runs).toHaveLength(1);
  });
});

describe('two assistants on one file', () => {
  it("do not run each other's approvals, and a renamed one keeps its data by its id", async () => {
    const settings = { DATABASE_URL: join(tempDir(), 'chat.db') };
    const start = async (names, script) => {
      const refund = tool('refund', { needsApproval: true });
      const assistant = { ...names, instructions: 'Help.', tools: [refund] };
      return { runs: refund.runs, ...(await startApp({ assistant, script, settings })) };
    };
    const { conversationId, toolCalls } = await (await start({ name: 'shop' }, [calls(['refund'])])).chat(
      'Refund',
    );
    const approval = { conversationId, approvals: [{ toolCallId: toolCalls[0].id, approved: true }] };

    const bank = await start({ name: 'bank' }, []);
    expect([(await bank.post('/chat', approval)).status, bank.runs]).toEqual([404, []]);
    const renamed = await start({ name: 'store', id: 'shop' }, ['Refunded.']);
    expect((await renamed.chat(approval)).toolsCalled).toEqual(['refund']);
  });
});
