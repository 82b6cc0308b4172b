import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { tempDir } from '../support/temp-dir.js';
import { startApp, tool } from '../support/test-app.js';

const TURNS = 40;
const MAX_HISTORY_TOKENS = 400;
const messageOf = (n) => `Message ${n} ${'word '.repeat(12)}`.trim();
const isPrefixOf = (earlier, later) => JSON.stringify(later).startsWith(JSON.stringify(earlier).slice(0, -1));

function expectFewCuts({ requests }) {
  const cuts = requests.slice(1).filter(({ messages }, at) => !isPrefixOf(requests[at].messages, messages));
  expect(cuts.length).toBeGreaterThan(1);
  expect(cuts.length).toBeLessThan(TURNS / 8);
  for (const { messages } of cuts) expect(messages.length).toBeGreaterThan(14);
  expect(Math.max(...requests.map(({ messages }) => messages.length))).toBeLessThan(40);
  expect(requests[1].messages[0].content).toMatch(/^You are a test assistant\.\n\nToday is [^\n]*$/);
  expect(requests.at(-1).messages[0].content).toContain('no longer shown');
}

describe('a conversation longer than the window', () => {
  it('is cut in large steps, across restarts, and says so without being degraded', async () => {
    const settings = { DATABASE_URL: join(tempDir(), 'chat.db'), MAX_HISTORY_TOKENS };
    const first = await startApp({ script: () => 'Noted.', settings });
    const second = await startApp({ settings: { ...settings, OPENAI_BASE_URL: first.model.url } });
    const answers = [];
    for (let n = 0; n < TURNS; n++) {
      answers.push(
        await [first, second][n % 2].chat({
          message: messageOf(n),
          conversationId: answers[0]?.conversationId,
        }),
      );
    }
    expectFewCuts(first.model);
    expect(answers[1].warnings).toEqual([]);
    expect(answers.at(-1)).toMatchObject({ degraded: false, warnings: [{ code: 'history_cut' }] });
    expect((await first.get('/analytics/turns')).body.total.degraded).toBe(0);

    const wider = await startApp({
      script: () => 'Noted.',
      settings: { ...settings, MAX_HISTORY_TOKENS: 8000 },
    });
    expect((await wider.chat({ message: 'Hi', conversationId: answers[0].conversationId })).warnings).toEqual(
      [],
    );
    expect(wider.model.requests[0].messages[1].content).toBe(messageOf(0));
  });

  it('keeps the start of a reply that is too long by itself, and what came before', async () => {
    const { chat, model } = await startApp({ script: ['Hello.', 'word '.repeat(20_000), 'Ada.'] });
    const { conversationId } = await chat('I am Ada');
    for (const message of ['Write a book', 'Who am I?']) await chat({ message, conversationId });
    const texts = model.requests[2].messages.slice(1).map(({ content }) => content);
    expect(texts).toEqual([
      'I am Ada',
      'Hello.',
      'Write a book',
      expect.stringMatching(/^(word ){600}… /),
      'Who am I?',
    ]);
  });

  it('is cut the same way when the caller holds it', async () => {
    const { post, model } = await startApp({ script: () => 'Noted.', settings: { MAX_HISTORY_TOKENS } });
    const messages = [];
    for (let n = 0; n < TURNS; n++) {
      messages.push({ role: 'user', content: messageOf(n) });
      await post('/v1/chat/completions', { model: 'test', messages });
      messages.push({ role: 'assistant', content: 'Noted.' });
    }
    expectFewCuts(model);
  });
});

describe('reasoning that a provider is handed back', () => {
  const CIPHERTEXT = 'gAAAAB'.padEnd(16_000, 'x9Q-');
  const reply = (...output) => ({ raw: { body: JSON.stringify({ status: 'completed', output }) } });
  const reasoning = (n) => ({ type: 'reasoning', id: `rs_${n}`, summary: [], encrypted_content: CIPHERTEXT });
  const script = ({ input }, n) =>
    reply(
      reasoning(n),
      input.at(-1).role === 'user'
        ? { type: 'function_call', id: `fc_${n}`, call_id: `call_${n}`, name: 'look', arguments: '{}' }
        : {
            type: 'message',
            id: `msg_${n}`,
            role: 'assistant',
            content: [{ type: 'output_text', text: 'Done.' }],
          },
    );

  it('stays while there is room, and goes before any turn does', async () => {
    const { chat, model } = await startApp({
      tools: [tool('look')],
      script,
      settings: { MODEL_API: 'responses' },
    });
    const { conversationId } = await chat('My name is Ada');
    const kept = [];
    for (let n = 0; n < 8; n++) {
      const sent = model.requests.length;
      expect((await chat({ message: 'What is my name?', conversationId })).warnings).toEqual([]);
      const { input } = model.requests[sent];
      expect(JSON.stringify(input[0])).toContain('My name is Ada');
      kept.push(input.filter(({ type }) => type === 'reasoning').length / 2);
    }
    expect(kept).toEqual([1, 2, 3, 1, 2, 3, 1, 2]);
  });
});
