import {
  DefaultChatTransport,
  lastAssistantMessageIsCompleteWithApprovalResponses,
  lastAssistantMessageIsCompleteWithToolCalls,
  readUIMessageStream,
  validateUIMessages,
} from 'ai';
import { describe, expect, it, vi } from 'vitest';
import { ToolError } from '../../../src/index.js';
import { calls, latch, startApp, tool } from '../../support/test-app.js';
import { failingCommits } from './failing-commits.js';
import { chatWith } from './ui-client.js';

const outline = ({ parts }) =>
  parts.map(({ type, text, state }) => (type === 'text' ? text.trim() : state ? `${type} ${state}` : type));
const approvalIds = ({ parts }) => parts.flatMap(({ approval }) => approval?.id ?? []);

describe('a turn', () => {
  it('streams text, tool parts and metadata', async () => {
    const failing = tool('track', { execute: () => Promise.reject(new ToolError('No such parcel.')) });
    const script = [
      { text: 'Looking.', ...calls(['getOrder', { id: 7 }]) },
      calls(['nope'], ['track']),
      'It was sent.',
    ];
    const { url } = await startApp({ tools: [tool('getOrder', { readOnly: true }), failing], script });
    const stream = await new DefaultChatTransport({ api: `${url}/chat/ui` }).sendMessages({
      chatId: 'c',
      trigger: 'submit-message',
      messages: [{ id: 'm', role: 'user', parts: [{ type: 'text', text: 'Order 7?' }] }],
    });
    let message;
    for await (message of readUIMessageStream({ stream, terminateOnError: true }));

    expect(outline(message)).toEqual([
      ...['step-start', 'Looking.', 'tool-getOrder output-available'],
      ...['step-start', 'tool-nope output-error', 'tool-track output-error'],
      ...['step-start', 'It was sent.'],
    ]);
    expect(message.parts[2]).toMatchObject({ input: { id: 7 }, output: { done: 'getOrder' } });
    expect(message.parts.find(({ type }) => type === 'tool-track').errorText).toBe('No such parcel.');
    expect(message.metadata).toMatchObject({
      turnId: message.id,
      servedBy: 'primary',
      usage: { modelCalls: 3 },
    });
    await validateUIMessages({ messages: [message] });
  });

  it('sends earlier tool parts to the model, and regenerates', async () => {
    const order = tool('getOrder');
    const script = [calls(['getOrder', { id: 7 }]), 'Sent.', 'Monday.', 'Tuesday.'];
    const { url, model } = await startApp({ tools: [order], script });
    const onToolCall = vi.fn();
    const chat = chatWith(url, {
      onToolCall,
      sendAutomaticallyWhen: lastAssistantMessageIsCompleteWithToolCalls,
    });
    await chat.sendMessage({ text: 'Order 7?' });
    await chat.sendMessage({ text: 'When?' });
    await chat.regenerate();

    expect(model.requests[2].messages.slice(1)).toMatchObject([
      { role: 'user', content: 'Order 7?' },
      { role: 'assistant', tool_calls: [{ function: { name: 'getOrder', arguments: '{"id":7}' } }] },
      { role: 'tool', content: '{"done":"getOrder"}' },
      { role: 'assistant', content: 'Sent.' },
      { role: 'user', content: 'When?' },
    ]);
    expect(model.requests[3].messages).toEqual(model.requests[2].messages);
    expect(chat.messages.map((message) => outline(message).at(-1))).toEqual([
      'Order 7?',
      'Sent.',
      'When?',
      'Tuesday.',
    ]);
    expect(order.runs).toHaveLength(1);
    expect(onToolCall).not.toHaveBeenCalled();
  });

  it('announces a retry that says something else, and keeps the dropped text from the model', async () => {
    const script = [{ text: 'It was', drop: true }, 'No idea.', 'Fine.'];
    const { url, model } = await startApp({ script, settings: { MAX_RETRIES: 1 } });
    const chat = chatWith(url);
    await chat.sendMessage({ text: 'Order?' });
    expect(outline(chat.lastMessage).at(-1)).toMatch(/^It was\s+\[.*Starting again\.]\s+No idea\.$/);
    await chat.sendMessage({ text: 'Oh.' });
    expect(model.requests[2].messages[2].content).toBe('No idea.');
  });

  it('ends in an error, with no part left open, when it fails in mid-stream', async () => {
    failingCommits();
    const chat = chatWith((await startApp({ script: ['Hello there.'] })).url);
    await chat.sendMessage({ text: 'Hi' });
    expect(chat.error.message).toBe('The database is not reachable.');
    expect(chat.lastMessage.parts.at(-1)).toMatchObject({ text: 'Hello there.', state: 'done' });
  });

  it('refuses a bad request with a problem', async () => {
    const { as, post } = await startApp({ settings: { API_KEYS: 'ann-key:ann:free' } });
    const file = { role: 'user', parts: [{ type: 'file', mediaType: 'image/png', url: 'data:,' }] };
    expect((await post('/chat/ui', { messages: [file] })).status).toBe(401);
    for (const [body, detail] of [
      [{ messages: [file] }, /is empty/],
      [{ message: 'Hi' }, /^messages/],
      [[], /JSON object/],
    ]) {
      expect((await as('ann-key').post('/chat/ui', body)).body).toMatchObject({
        status: 400,
        detail: expect.stringMatching(detail),
      });
    }
  });
});

describe('an approval', () => {
  async function waitingChat(script = [calls(['pay', { amount: 5 }]), 'Done.'], options = {}) {
    const pay = tool('pay', { needsApproval: true });
    const settings = { API_KEYS: 'ann-key:ann:free,bob-key:bob:free' };
    const app = await startApp({ tools: [pay, tool('look')], script, settings });
    const chat = chatWith(app.url, options);
    await chat.sendMessage({ text: 'Pay' });
    return { ...app, chat, pay, ids: approvalIds(chat.lastMessage) };
  }

  it('runs or denies each call, and goes on in the same message', async () => {
    const script = [calls(['look']), calls(['pay', { amount: 5 }], ['pay', { amount: 6 }]), 'Done.'];
    const sendAutomaticallyWhen = lastAssistantMessageIsCompleteWithApprovalResponses;
    const { chat, pay, ids } = await waitingChat(script, { sendAutomaticallyWhen });
    expect(chat.lastMessage.metadata.status).toBe('awaiting_approval');
    await chat.addToolApprovalResponse({ id: ids[0], approved: true });
    await chat.addToolApprovalResponse({ id: ids[1], approved: false });
    await vi.waitFor(() => expect(chat.lastMessage.metadata.status).toBe('completed'), 10_000);

    expect(pay.runs).toEqual([{ amount: 5 }]);
    expect(chat.messages).toHaveLength(2);
    expect(outline(chat.lastMessage)).toEqual([
      ...['step-start', 'tool-look output-available'],
      ...[
        'step-start',
        'tool-pay output-available',
        'tool-pay output-denied',
        expect.stringMatching(/approval/),
      ],
      ...['step-start', 'Done.'],
    ]);
    await validateUIMessages({ messages: chat.messages });
  });

  it('when refused leaves a valid part for the side effect that stood behind it', async () => {
    const tools = [tool('pay', { needsApproval: true }), tool('mail')];
    const chat = chatWith((await startApp({ tools, script: [calls(['pay'], ['mail']), 'Fine.'] })).url);
    await chat.sendMessage({ text: 'Pay' });
    await chat.addToolApprovalResponse({ id: approvalIds(chat.lastMessage)[0], approved: false });
    await chat.sendMessage();
    expect(outline(chat.lastMessage)).toEqual(
      expect.arrayContaining(['tool-pay output-denied', 'tool-mail output-error']),
    );
    await validateUIMessages({ messages: chat.messages });
  });

  it('can be given one call at a time', async () => {
    const { chat, pay, ids } = await waitingChat([
      calls(['pay', { amount: 5 }], ['pay', { amount: 6 }]),
      'Done.',
    ]);
    for (const id of ids) {
      await chat.addToolApprovalResponse({ id, approved: true });
      await chat.sendMessage();
    }
    expect(pay.runs).toEqual([{ amount: 5 }, { amount: 6 }]);
    expect(outline(chat.lastMessage).filter((line) => line.startsWith('tool-'))).toEqual(
      Array(2).fill('tool-pay output-available'),
    );
  });

  it('can be given after a later message', async () => {
    const { chat, pay, ids } = await waitingChat([calls(['pay', { amount: 5 }]), 'Five.', 'Done.']);
    await chat.sendMessage({ text: 'How much?' });
    await chat.addToolApprovalResponse({ id: ids[0], approved: true });
    await chat.sendMessage();
    expect(pay.runs).toEqual([{ amount: 5 }]);
    expect(chat.messages.map((message) => outline(message).at(-1))).toEqual([
      'Pay',
      'Done.',
      'How much?',
      'Five.',
    ]);
  });

  it('runs the stored arguments, once, for their owner', async () => {
    const { url, chat, pay, ids } = await waitingChat([
      calls(['look']),
      calls(['pay', { amount: 5 }]),
      'Done.',
    ]);
    await chat.addToolApprovalResponse({ id: ids[0], approved: true });
    const send = async (key, changes) => {
      const other = chatWith(url, { key, messages: chat.messages });
      Object.assign(
        other.lastMessage.parts.find(({ approval }) => approval),
        changes,
      );
      await other.sendMessage();
      return other;
    };

    expect((await send('bob-key')).error.message).toMatch(/conversation_not_found/);
    const forged = await send('ann-key', { approval: { id: 'made-up', approved: true } });
    expect(forged.error.message).toMatch(/no_pending_approval/);
    expect(pay.runs).toEqual([]);

    const first = await send('ann-key', { input: { amount: 5000 } });
    const replay = await send('ann-key');
    expect(pay.runs).toEqual([{ amount: 5 }]);
    expect(replay.lastMessage).toEqual(first.lastMessage);
    const changedMind = await send('ann-key', { approval: { id: ids[0], approved: false } });
    expect(changedMind.error.message).toMatch(/no_pending_approval/);
  });
});

describe("a tool's progress", () => {
  async function inProgress(end, traits = {}) {
    const { opened, open } = latch();
    async function* execute() {
      yield { percent: 50 };
      await opened;
      return end();
    }
    const script = [calls(['export']), 'Done.', 'Bye.'];
    const { url, model } = await startApp({ tools: [tool('export', { execute, ...traits })], script });
    const chat = chatWith(url, {
      sendAutomaticallyWhen: lastAssistantMessageIsCompleteWithApprovalResponses,
    });
    const sent = chat.sendMessage({ text: 'Export it.' });
    if (traits.needsApproval) {
      await sent;
      await chat.addToolApprovalResponse({ id: approvalIds(chat.lastMessage)[0], approved: true });
    }
    const part = () => chat.messages[1]?.parts.find(({ type }) => type === 'tool-export');
    await vi.waitFor(
      () => expect(part()).toMatchObject({ output: { percent: 50 }, preliminary: true }),
      10_000,
    );
    const ended = () => vi.waitFor(() => expect(chat.status).toBe('ready'), 10_000);
    return { chat, model, part, open, ended };
  }
  const resultsIn = ({ messages }) =>
    messages.filter(({ role }) => role === 'tool').map(({ content }) => content);

  it.each([false, true])('is a preliminary output until the result (approval: %s)', async (needsApproval) => {
    const { chat, model, part, open, ended } = await inProgress(() => ({ rows: 3 }), { needsApproval });
    open();
    await ended();
    expect(part()).toMatchObject({ state: 'output-available', output: { rows: 3 }, preliminary: undefined });
    await chat.sendMessage({ text: 'Thanks.' });
    expect(resultsIn(model.requests[2])).toEqual(['{"rows":3}']);
  });

  it('gives way to an error', async () => {
    const { chat, part, open, ended } = await inProgress(() => Promise.reject(new ToolError('No space.')));
    open();
    await ended();
    expect(part()).toMatchObject({ state: 'output-error', errorText: 'No space.', output: undefined });
    await validateUIMessages({ messages: chat.messages });
  });

  it('is not taken for the result when the user stops the turn', async () => {
    const { chat, model, part, ended } = await inProgress(() => 'late', { readOnly: true });
    await chat.stop();
    await ended();
    expect(part().preliminary).toBe(true);
    await chat.sendMessage({ text: 'And?' });
    expect(JSON.parse(resultsIn(model.requests[1])[0])).toMatchObject({ error: { code: 'interrupted' } });
    expect(JSON.stringify(model.requests)).not.toContain('percent');
  });
});
