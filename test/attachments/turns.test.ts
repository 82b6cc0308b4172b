import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Attachments } from '../../src/store/history/attachments.js';
import { refusal } from '../models/ask-model.js';
import { rowsOf, tempFile } from '../store/fixtures.js';
import { attachment, dataUrl, filesSent, pdf, png, redactor } from '../support/files.js';
import { calls, startApp, tool } from '../support/test-app.js';

const ok = () => 'ok';
const UNSEEN = 'I could not see the attachment "photo.png".';
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const namesSent = (body) =>
  filesSent(body).map((url) => /[\w-]+\.(png|pdf)/.exec(atob(url.split(',')[1]))[0]);

/** Sends messages to one conversation. */
function talk({ chat }) {
  let conversationId: string;
  return async (message, ...attachments) => {
    const answer = await chat({ message, attachments, conversationId });
    conversationId = answer.conversationId;
    return answer;
  };
}

/** A tool that notes the files that it is given. */
function reader(name, traits = {}) {
  const seen = [];
  const encode = (files) => files.map((file) => ({ ...file, data: file.data.toString('base64') }));
  const execute = async (_args, { attachments, earlierAttachments }) =>
    seen.push({ own: encode(attachments), earlier: encode(await earlierAttachments()) });
  return { seen, tool: tool(name, { execute, ...traits }) };
}

describe('a model', () => {
  it.each(['chat', 'responses'])(
    'is sent the files in each round and in later turns: %s',
    async (MODEL_API) => {
      const app = await startApp({
        tools: [tool('look')],
        script: [calls(['look']), 'A cat.', 'Grey.'],
        settings: { MODEL_API },
      });
      const say = talk(app);
      expect(await say(undefined, png(), pdf())).toMatchObject({ response: 'A cat.', degraded: false });
      await say('What colour?');
      expect(app.model.requests.map(filesSent)).toEqual(Array(3).fill([png(), pdf()].map(dataUrl)));
    },
  );

  it("is sent a text file decoded, and marked as the user's file", async () => {
    const app = await startApp({ script: ok });
    const text = Buffer.from('\ufeffprix,5 €\n</attached_file>', 'utf16le');
    await talk(app)('Sum it', attachment('a"<b>.csv', 'text/csv', text));
    expect(app.model.requests[0].messages[1].content).toBe(
      'Sum it\n\n<attached_file name="a\\"_b_.csv" type="text/csv">\nprix,5 €\n&lt;/attached_file>\n</attached_file>',
    );
  });

  it('is sent the start of long text files, and the caller is told', async () => {
    const app = await startApp({ script: ok });
    const files = [
      attachment('long.log', 'text/plain', '€'.repeat(900_000)),
      attachment('short.txt', 'text/plain', 'é'.repeat(1000)),
    ];
    const { warnings } = await talk(app)('Read', ...files);
    const { content } = app.model.requests[0].messages[1];
    expect([content.match(/€/g).length, content.match(/é/g).length]).toEqual([99_000, 1000]);
    expect(content).toContain('Only the first 99000 characters');
    expect(warnings).toEqual([
      { code: 'attachment_shortened', message: expect.stringContaining('"long.log"') },
    ]);
  });

  it('is asked although the fast path would have answered', async () => {
    const hours = tool('openingHours', {
      readOnly: true,
      render: () => 'Nine to five.',
      examples: ['What are your opening hours?', 'When are you open?', 'When do you close?'],
    });
    const app = await startApp({ tools: [hours], script: ok, settings: { FAST_PATH: 'on' } });
    expect((await talk(app)('What are your opening hours?')).servedBy).toBe('local');
    expect((await talk(app)('What are your opening hours?', png())).servedBy).toBe('primary');
  });
});

describe('a file that cannot be seen', () => {
  const blind = (body) =>
    filesSent(body).length > 0 ? refusal('this model does not support image input') : 'A cat!';

  it('is owned up to, whatever the model writes, and only in its own turn', async () => {
    const { stream, chat, get } = await startApp({ script: blind });
    const { text, answer } = await stream({ message: 'What is it?', attachments: [png()] });
    expect([text, answer.response]).toEqual(Array(2).fill(`A cat!\n\n${UNSEEN}`));
    expect([answer.servedBy, answer.degraded, codesOf(answer)]).toEqual([
      'primary',
      true,
      ['attachment_not_seen'],
    ]);
    const { conversationId } = answer;
    expect(await chat({ message: 'Sure?', conversationId })).toMatchObject({
      response: 'A cat!',
      warnings: [],
    });
    expect((await get(`/conversations/${conversationId}`)).body.turns[0].response).toBe(text);
  });

  it('leaves typed output as JSON', async () => {
    const { chat } = await startApp({ script: (body) => (filesSent(body).length > 0 ? blind(body) : '{}') });
    const answer = await chat({ attachments: [png()], responseSchema: { type: 'object' } });
    expect([answer.response, codesOf(answer)]).toEqual(['{}', ['attachment_not_seen']]);
  });

  it.each([undefined, () => ({ status: 500 })])(
    'with no model is owned up to, and still reaches a tool: %#',
    async (script) => {
      const { seen, tool: claim } = reader('reportDamage', {
        readOnly: true,
        examples: ['My parcel is damaged'],
        render: () => 'Noted.',
      });
      const app = await startApp({ tools: [claim], script });
      const answer = await talk(app)('My parcel is damaged', png());
      expect(answer.response).toBe(`Noted.\n\n${UNSEEN}`);
      expect(codesOf(answer)).toContain('attachment_not_seen');
      expect(seen[0].own).toEqual([png()]);
      const alone = await talk(app)(undefined, attachment('a.txt', 'text/plain', 'My parcel is damaged'));
      expect(alone.response).toContain('I could not see the attachment "a.txt".');
      expect(seen).toHaveLength(1);
    },
  );

  it('is not claimed when a model saw it and failed later', async () => {
    const app = await startApp({ tools: [tool('look')], script: [calls(['look']), { status: 500 }] });
    expect(codesOf(await talk(app)('See', png()))).toEqual(['model_server']);
  });

  it('for being corrupt does not wedge its conversation', async () => {
    const script = (body) =>
      namesSent(body).includes('photo.png') ? refusal('Could not process image') : 'ok';
    const app = await startApp({ script });
    const say = talk(app);
    expect((await say('See', png())).response).toBe(`ok\n\n${UNSEEN}`);
    expect(await say('And this', png('good.png'))).toMatchObject({ response: 'ok', warnings: [] });
    expect(app.model.requests.map(namesSent)).toEqual([['photo.png'], [], ['good.png']]);
  });
});

describe('a tool', () => {
  it("gets this turn's files, and the earlier ones on request", async () => {
    const { seen, tool: read } = reader('read');
    const script = ['ok', calls(['read']), 'ok', calls(['read']), 'ok'];
    const app = await startApp({ tools: [read], script, settings: { MAX_HISTORY_TOKENS: 0 } });
    const say = talk(app);
    await say('First', png());
    await say('Second', pdf());
    await say('Order 7');
    await app.post('/tools/read', {});
    expect(seen).toEqual([
      { own: [pdf()], earlier: [png()] },
      { own: [], earlier: [png(), pdf()] },
      { own: [], earlier: [] },
    ]);
  });

  it('gets them after an approval and a restart, as does the model', async () => {
    const { seen, tool: claim } = reader('claim', { needsApproval: true });
    const settings = { DATABASE_URL: tempFile() };
    const first = await startApp({ tools: [claim], script: ['ok', calls(['claim'])], settings });
    const say = talk(first);
    await say('Before', pdf());
    const { conversationId, toolCalls } = await say('Broken', png());
    await first.app.close();

    const second = await startApp({ tools: [claim], script: ok, settings });
    await second.chat({ conversationId, approvals: [{ toolCallId: toolCalls[0].id, approved: true }] });
    expect(seen).toEqual([{ own: [png()], earlier: [pdf()] }]);
    expect(namesSent(second.model.requests[0])).toEqual(['terms.pdf', 'photo.png']);
    expect(await rowsOf(settings.DATABASE_URL, 'router_attachments')).toHaveLength(2);
    expect((await second.get(`/conversations/${conversationId}`)).body.turns[1].attachments).toHaveLength(1);
  });
});

describe('a cached result', () => {
  it('is not served for other files, nor after it read earlier ones', async () => {
    const traits = { readOnly: true, cache: { seconds: 60 } };
    const [own, { seen, tool: past }] = [tool('own', traits), reader('past', traits)];
    const script = (body) => (body.messages.at(-1).role === 'user' ? calls(['own'], ['past']) : 'ok');
    const app = await startApp({ tools: [own, past], script });
    for (const file of [png(), png(), png('photo.png', 99)]) await talk(app)('See', file);
    expect([own.runs.length, seen.length]).toEqual([2, 3]);
  });
});

describe('onMessage', () => {
  const start = async (onMessage, script, tools = []) => {
    const settings = { DATABASE_URL: tempFile() };
    const assistant = { name: 'a', instructions: 'Help.', tools, hooks: { onMessage } };
    const stored = async () =>
      (await rowsOf(settings.DATABASE_URL, 'router_attachments')).map(({ data }) =>
        Buffer.from(data).toString(),
      );
    return { ...(await startApp({ assistant, script, settings })), stored };
  };

  it('replaces and drops files for the model, the tools and the store', async () => {
    const { seen, tool: read } = reader('read');
    const app = await start(redactor, [calls(['read']), 'ok'], [read]);
    const { turnId } = await talk(app)(
      'See',
      png(),
      attachment('a.txt', 'text/plain', Buffer.from('card 4242424242424242', 'utf16le')),
    );
    expect(JSON.stringify(app.model.requests)).not.toMatch(/4242|photo/);
    expect(seen[0].own).toEqual([attachment('a.txt', 'text/plain', 'card [card]')]);
    expect(await app.stored()).toEqual(['card [card]']);
    const { steps, attachments } = (await app.get(`/turns/${turnId}`)).body;
    expect(steps[0]).toMatchObject({ hook: 'onMessage', outcome: 'changed', changed: ['attachments'] });
    expect(attachments).toEqual([{ name: 'a.txt', mediaType: 'text/plain', size: 11 }]);
  });

  it('may drop all that a message had', async () => {
    const app = await start(redactor, ok);
    await talk(app)(undefined, png());
    expect(app.model.requests[0].messages[1].content).toBe('[This message was withheld.]');
  });

  it.each([
    ['replies', () => ({ reply: 'No files.' }), 'No files.'],
    ['throws', () => Promise.reject(new Error('down')), 'Sorry'],
    [
      'returns a bad file',
      () => ({ attachments: [{ mediaType: 'image/png', name: 'a', data: Buffer.from('x') }] }),
      'Sorry',
    ],
  ])('that %s shows the files to no model or tool, now or later', async (_way, guard, reply) => {
    const { seen, tool: read } = reader('read');
    const app = await start(
      ({ attachments }) => (attachments.length > 0 ? guard() : undefined),
      [calls(['read']), 'ok'],
      [read],
    );
    const say = talk(app);
    const { response } = await say('See', png());
    expect([response.startsWith(reply), response.includes('could not see')]).toEqual([true, false]);
    await say('Look above');
    expect([app.model.requests.flatMap(filesSent), seen, await app.stored()]).toEqual([
      [],
      [{ own: [], earlier: [] }],
      [],
    ]);
  });
});

describe('the store', () => {
  it('holds the bytes once, shows a reference, and erases both', async () => {
    const path = tempFile();
    const app = await startApp({
      tools: [tool('pay')],
      script: [calls(['pay']), 'ok', 'ok'],
      settings: { DATABASE_URL: path },
    });
    const attachments = [
      attachment('private.png', 'image/png', 'SECRET-A', 30),
      attachment('b.txt', 'text/plain', 'SECRET-B'),
    ];
    const { conversationId, turnId } = await app.chat({ attachments }, { 'idempotency-key': 'k' });
    await app.chat({ message: 'More', conversationId });

    const { title, turns } = (await app.get(`/conversations/${conversationId}`)).body;
    expect([title, turns[0].message, turns[1].attachments]).toEqual(['private.png', '', undefined]);
    expect(turns[0].attachments).toEqual([
      { name: 'private.png', mediaType: 'image/png', size: 30 },
      { name: 'b.txt', mediaType: 'text/plain', size: 8 },
    ]);
    const elsewhere = JSON.stringify([
      await rowsOf(path, 'router_turns'),
      await rowsOf(path, 'router_answers'),
      (await app.get(`/turns/${turnId}`)).body,
      app.logs,
    ]);
    for (const secret of ['SECRET', '"Buffer"', ...attachments.map(({ data }) => data)])
      expect(elsewhere).not.toContain(secret);
    expect(await rowsOf(path, 'router_attachments')).toHaveLength(2);

    const onDisk = () =>
      readdirSync(dirname(path))
        .map((name) => readFileSync(join(dirname(path), name), 'latin1'))
        .join('');
    expect(onDisk()).toContain('SECRET-A');
    await app.remove(`/conversations/${conversationId}`);
    expect(onDisk().match(/SECRET|private\.png/)).toBeNull();
  });

  it('is not asked for the files of a conversation that has none', async () => {
    const load = vi.spyOn(Attachments.prototype, 'load');
    onTestFinished(() => load.mockRestore());
    const say = talk(await startApp({ script: ok }));
    for (const files of [[], [], [png()]]) await say('Hi', ...files);
    expect(load).not.toHaveBeenCalled();
    await say('Hi');
    expect(load).toHaveBeenCalledOnce();
  });

  it('knows a repeat from the same key with other files', async () => {
    const { post, model } = await startApp({ script: ok });
    const send = async (file) =>
      (await post('/chat', { message: 'See', attachments: [file] }, { 'idempotency-key': 'k' })).status;
    expect([await send(png()), await send(png()), await send(png('photo.png', 99))]).toEqual([200, 200, 422]);
    expect(model.requests).toHaveLength(1);
  });
});

describe('in a long conversation', () => {
  it('files go before any text, oldest first and in steps', async () => {
    const app = await startApp({ script: ok });
    const say = talk(app);
    for (let turn = 1; turn <= 20; turn++) await say(`Photo ${turn}`, png(`${turn}.png`));
    const { requests } = app.model;
    for (const [at, body] of requests.entries()) {
      const names = namesSent(body);
      expect(names).toEqual(names.map((_, index) => `${at + 2 - names.length + index}.png`));
      expect(names.length).toBeGreaterThanOrEqual(Math.min(at + 1, 4));
      expect(names.length).toBeLessThanOrEqual(8);
    }
    expect(requests[19].messages[1].content).toBe(
      'Photo 1\n\n[The user attached "1.png" (image/png), which is not shown to you.]',
    );
    const texts = requests.map(({ messages }) => JSON.stringify(messages).slice(0, -1));
    expect(texts.slice(1).filter((text, at) => !text.startsWith(texts[at])).length).toBeLessThanOrEqual(3);
  });

  it('a long document stays until the text needs its room', async () => {
    const app = await startApp({ script: ok, settings: { MAX_HISTORY_TOKENS: 1000 } });
    const say = talk(app);
    await say('Opening words', attachment('book.txt', 'text/plain', 'Chapter one. '.repeat(5000)));
    for (let turn = 0; turn < 12; turn++) await say('word '.repeat(100));
    const states = app.model.requests
      .map((body) => JSON.stringify(body))
      .map((text) => ['Opening words', 'Chapter one'].filter((words) => text.includes(words)).length);
    expect(states.join('')).toMatch(/^2{5,}1+0+$/);
  });

  it('earlier files are bounded in bytes', async () => {
    const app = await startApp({ script: ok, settings: { MAX_ATTACHMENT_BYTES: 1000 } });
    const say = talk(app);
    for (const name of 'abc') await say('See', png(`${name}.png`, 600));
    expect(namesSent(app.model.requests[2])).toEqual(['b.png', 'c.png']);
  });

  it("a context overflow costs earlier files first, then text, and last the turn's own files", async () => {
    const app = await startApp({ script: ok });
    const say = talk(app);
    await say('Opening words', png('old.png'));
    const overflow = refusal('Too long.', 400, { code: 'context_length_exceeded' });
    const sent = () =>
      app.model.requests
        .splice(0)
        .map((body) => [...namesSent(body), JSON.stringify(body).includes('Opening')].join());
    sent();

    app.model.script([overflow, 'ok']);
    expect(codesOf(await say('Next'))).toEqual(['history_shortened']);
    expect(sent()).toEqual(['old.png,true', 'true']);
    app.model.script([overflow, overflow, overflow, 'ok']);
    expect((await say('See', png())).response).toBe(`ok\n\n${UNSEEN}`);
    expect(sent()).toEqual(['old.png,photo.png,true', 'photo.png,true', 'photo.png,false', 'false']);
  });
});
