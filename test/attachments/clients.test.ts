import { lastAssistantMessageIsCompleteWithApprovalResponses } from 'ai';
import { describe, expect, it, vi } from 'vitest';
import { replyOf, startWithSdk, user, WEATHER } from '../http/protocols/openai-client.js';
import { chatWith } from '../http/protocols/ui-client.js';
import { rowsOf, tempFile } from '../store/fixtures.js';
import { attachment, dataUrl, filesSent, pdf, png, redactor } from '../support/files.js';
import { calls, listen, startApp, tool } from '../support/test-app.js';

const ok = () => 'ok';
const said = { role: 'assistant', content: 'ok' };

/** A URL that counts its visits. */
async function remoteFile() {
  const visit = vi.fn((_req, res) => res.end());
  return { visit, url: `${await listen(visit)}/a.png` };
}

describe('useChat', () => {
  const part = (file) => ({
    type: 'file',
    mediaType: file.mediaType,
    filename: file.name,
    url: dataUrl(file),
  });

  it('sends files, which are stored once however often they are sent again', async () => {
    const settings = { DATABASE_URL: tempFile() };
    const { url, model } = await startApp({ script: ok, settings });
    const chat = chatWith(url);
    const large = png('large.png', 2_000_000);
    await chat.sendMessage({ files: [part(large), part(attachment('a.md', '', '# Notes'))] });
    await chat.sendMessage({ text: 'And this?', files: [part(pdf())] });
    await chat.sendMessage({ text: 'Thanks' });
    expect(chat.error).toBeUndefined();
    expect(filesSent(model.requests[2]).join() === [large, pdf()].map(dataUrl).join()).toBe(true);
    expect(model.requests[2].messages[1].content[0].text).toContain('# Notes');
    expect(await rowsOf(settings.DATABASE_URL, 'router_attachments')).toHaveLength(3);
  });

  it('gives a tool its files after an approval', async () => {
    const names = (files) => files.map(({ name }) => name);
    const execute = async (_args, context) => [
      names(context.attachments),
      names(await context.earlierAttachments()),
    ];
    const { url } = await startApp({
      tools: [tool('claim', { needsApproval: true, execute })],
      script: ['ok', calls(['claim']), 'Done.'],
    });
    const chat = chatWith(url, {
      sendAutomaticallyWhen: lastAssistantMessageIsCompleteWithApprovalResponses,
    });
    await chat.sendMessage({ files: [part(pdf())] });
    await chat.sendMessage({ text: 'Broken', files: [part(png())] });
    const call = () => chat.lastMessage.parts.find(({ type }) => type === 'tool-claim');
    await chat.addToolApprovalResponse({ id: call().approval.id, approved: true });
    await expect.poll(() => chat.lastMessage.parts.at(-1).text).toBe('Done.');
    expect(call().output).toEqual([['photo.png'], ['terms.pdf']]);
  });

  it.each([8000, 0])(
    'has the files of its history screened again, in a window of %i',
    async (MAX_HISTORY_TOKENS) => {
      const read = tool('read', {
        execute: async (_args, { earlierAttachments }) =>
          (await earlierAttachments()).map(({ data }) => String(data)),
      });
      const assistant = { name: 'a', instructions: 'Help.', tools: [read], hooks: { onMessage: redactor } };
      const { url, model } = await startApp({
        assistant,
        script: ['ok', calls(['read']), 'ok'],
        settings: { MAX_HISTORY_TOKENS },
      });
      const chat = chatWith(url);
      await chat.sendMessage({
        files: [part(png()), part(attachment('a.txt', 'text/plain', '4242424242424242'))],
      });
      await chat.sendMessage({ text: 'Read it' });
      expect(JSON.stringify(model.requests)).not.toMatch(/4242|photo|image/);
      expect(JSON.stringify(model.requests[1]).includes('[card]')).toBe(MAX_HISTORY_TOKENS > 0);
      expect(model.requests[2].messages.at(-1).content).toBe('["[card]"]');
    },
  );

  it('is refused a URL, and can go on', async () => {
    const [{ url, model }, remote] = [await startApp({ script: ok }), await remoteFile()];
    const chat = chatWith(url);
    await chat.sendMessage({ text: 'See', files: [{ ...part(png()), url: remote.url }] });
    expect(chat.error.message).toContain('Send the data itself');
    await chat.sendMessage({ text: 'Never mind' });
    expect(model.requests[0].messages[1].content).toBe('See\n[An attachment was left out.]\n\nNever mind');
    expect(remote.visit).not.toHaveBeenCalled();
  });

  it('may send 100,000 characters', async () => {
    const { url, model } = await startApp({ script: ok });
    await chatWith(url).sendMessage({ text: 'word '.repeat(20_000) });
    expect(model.requests[0].messages[1].content).toHaveLength(100_000);
  });
});

describe("OpenAI's SDK", () => {
  const image = (url) => ({ type: 'image_url', image_url: { url } });
  const file = (file_data, filename = 'terms.pdf') => ({ type: 'file', file: { filename, file_data } });

  it.each(['ask', 'askStreamed'])('sends images and files, now and in the history: %s', async (way) => {
    const app = await startWithSdk({ script: ok });
    const first = user([{ type: 'text', text: 'See' }, image(dataUrl(png())), file(dataUrl(pdf()))]);
    await app[way]([first, said, user([file(pdf('bare.pdf').data), file(btoa('a,b'), 'c.csv')])]);
    expect(filesSent(app.model.requests[0])).toEqual([png(), pdf(), pdf('bare.pdf')].map(dataUrl));
    expect(app.model.requests[0].messages[3].content[0].text).toContain('type="text/csv">\na,b');
  });

  it('is refused what is not data in the last message, and has it left out of the history', async () => {
    const [{ ask, model }, remote] = [await startWithSdk({ script: ok }), await remoteFile()];
    for (const [part, words] of [
      [image(remote.url), 'Send the data itself'],
      [file(remote.url), 'Send the data itself'],
      [{ type: 'file', file: { file_id: 'file-1' } }, 'has no file_data'],
      [
        { type: 'input_audio', input_audio: { data: 'AAAA', format: 'wav' } },
        '"input_audio", which is not supported',
      ],
      [image('data:image/png;base64,!'), 'not valid base64'],
    ]) {
      await expect(ask([user([part])])).rejects.toMatchObject({
        status: 400,
        code: 'invalid_attachment',
        param: 'messages',
        message: expect.stringContaining(words),
      });
      await ask([user([part]), said, user('Never mind')]);
      expect(model.requests.at(-1).messages[1].content).toContain('[An attachment was left out.]');
    }
    expect(remote.visit).not.toHaveBeenCalled();
  });

  it.each([true, false])('stores a file once across its own tool calls (ids kept: %s)', async (keepsIds) => {
    const settings = { DATABASE_URL: tempFile() };
    const { ask, model } = await startWithSdk({
      script: [calls(['weather']), calls(['weather', { city: 'Rome' }]), 'ok'],
      settings,
    });
    const messages = [user([image(dataUrl(png()))])];
    for (const _ of [1, 2]) {
      const reply = replyOf(await ask(messages, { tools: [WEATHER] }));
      if (!keepsIds) reply.tool_calls[0].id = 'own';
      messages.push(reply, { role: 'tool', tool_call_id: reply.tool_calls[0].id, content: 'Sunny' });
    }
    expect(replyOf(await ask(messages, { tools: [WEATHER] })).content).toBe('ok');
    expect(model.requests.map(filesSent)).toEqual(Array(3).fill([dataUrl(png())]));
    expect(await rowsOf(settings.DATABASE_URL, 'router_attachments')).toHaveLength(1);
  });

  it('keeps the file of a turn that it began in the middle of its own tool calls', async () => {
    const { ask, model } = await startWithSdk({ script: [calls(['weather', { city: 'Rome' }]), 'ok'] });
    const call = { id: 'own', type: 'function', function: { name: 'weather', arguments: '{}' } };
    const result = (id) => ({ role: 'tool', tool_call_id: id, content: 'Sunny' });
    const messages = [
      user([image(dataUrl(png()))]),
      { role: 'assistant', tool_calls: [call] },
      result('own'),
    ];
    const reply = replyOf(await ask(messages, { tools: [WEATHER] }));
    await ask([...messages, reply, result(reply.tool_calls[0].id)], { tools: [WEATHER] });
    expect(model.requests.map(filesSent)).toEqual(Array(2).fill([dataUrl(png())]));
  });

  it('is refused a key that was used with other earlier files', async () => {
    const { ask } = await startWithSdk({ script: ok });
    const send = (photo) =>
      ask([user([image(dataUrl(photo))]), said, user('Well?')], {}, { headers: { 'Idempotency-Key': 'k' } });
    await send(png('a'));
    await expect(send(png('b'))).rejects.toMatchObject({ status: 422 });
  });

  it.each([undefined, ok])(
    'may send a long message, of which the embedded router reads 5000 characters at most: %#',
    async (script) => {
      const readArguments = vi.fn();
      const order = tool('getOrder', {
        readOnly: true,
        examples: ['Where is order 7?'],
        render: () => 'Sent.',
        readArguments,
      });
      const { ask, model } = await startWithSdk({ tools: [order], script, settings: { FAST_PATH: 'on' } });
      const long = user('Where is order 7? '.repeat(1000));
      expect(replyOf(await ask([long])).content).toMatch(script ? 'ok' : 'too long');
      expect([order.runs, readArguments.mock.calls]).toEqual([[], []]);
      model?.script([{ status: 500 }]);
      expect(replyOf(await ask([long, said, user('Where is order 7?')])).content).toBe('Sent.');
      const lengths = JSON.stringify(readArguments.mock.calls)
        .split('"')
        .map(({ length }) => length);
      expect(Math.max(...lengths)).toBe(5000);
    },
  );
});

it('fixedReply is given only the start of a long message', async () => {
  const fixedReply = ({ message, earlier }) => [...earlier, message].map(({ length }) => length).join();
  const { ask } = await startWithSdk({
    assistant: { name: 'a', instructions: 'Help.', tools: [], fixedReply },
  });
  const long = user('word '.repeat(2000));
  expect(replyOf(await ask([long, said, long])).content).toBe('5000,5000');
});
