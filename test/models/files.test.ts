import { describe, expect, test } from 'vitest';
import { dataUrl, filesSent, loaded, pdf, png } from '../support/files.js';
import { hosted, refusal } from './ask-model.js';

const said = { role: 'assistant', text: 'I see.', calls: [] };
const sending = (files, isEarlier = false, text = 'Look') => ({
  role: 'user',
  text,
  files: files.map((file) => ({ ...loaded(file), isEarlier })),
});
const asking = (...files) => ({ messages: [sending(files)], userId: 'ann' });
const refusing = (files, answer) => (body) =>
  files.some((file) => filesSent(body).includes(dataUrl(file))) ? answer : 'ok';
const [photo, other, terms] = [png(), png('other.png'), pdf()];

test('images and PDFs have the form of each API', async () => {
  const [chat, responses] = [await hosted(() => 'ok'), await hosted(() => 'ok', { MODEL_API: 'responses' })];
  for (const model of [chat, responses]) await model.ask(asking(photo, terms));
  expect(chat.sent[0].messages[1].content).toEqual([
    { type: 'text', text: 'Look' },
    { type: 'text', text: '[Image "photo.png"]' },
    { type: 'image_url', image_url: { url: dataUrl(photo) } },
    { type: 'file', file: { filename: 'terms.pdf', file_data: dataUrl(terms) } },
  ]);
  expect(responses.sent[0].input[0].content).toEqual([
    { type: 'input_text', text: 'Look' },
    { type: 'input_text', text: '[Image "photo.png"]' },
    { type: 'input_image', image_url: dataUrl(photo), detail: 'auto' },
    { type: 'input_file', filename: 'terms.pdf', file_data: dataUrl(terms) },
  ]);
});

test('messages of files alone keep them, also when they are joined', async () => {
  const model = await hosted(['ok']);
  await model.ask({ messages: [sending([photo], true, ''), sending([terms], false, '')] });
  expect(model.sent[0].messages).toHaveLength(2);
  expect(filesSent(model.sent[0])).toEqual([photo, terms].map(dataUrl));
});

describe('a server that takes no file of a kind', () => {
  test.each([
    [photo, 400, 'Invalid content type. image_url is only supported by certain models.'],
    [photo, 400, 'this model does not support image input (ref: b8bd630e)'],
    [photo, 400, 'This model does not support images.'],
    [photo, 400, 'Unsupported content part type for text-only server: image_url'],
    [photo, 400, 'Qwen/Qwen3-8B is not a multimodal model'],
    [photo, 400, 'messages[1]: unknown variant `image_url`, expected `text`'],
    [photo, 400, 'messages[1].content must be a string'],
    [photo, 404, 'No endpoints found that support image input'],
    [photo, 500, 'image input is not supported - hint: you may need to provide the mmproj'],
    [terms, 400, "Invalid Value: 'file'. Supported values are: 'text', 'image_url', 'input_audio'."],
    [terms, 400, "Unsupported chat content part type: 'file'. Supported types: image_url, text"],
    [terms, 400, 'Invalid content part type: file'],
  ])('is asked for one only once: %#', async (file, status, words) => {
    const model = await hosted(refusing([file], refusal(words, status)));
    const kept = file === photo ? terms : photo;
    for (const userId of ['a', 'b', 'c', 'd']) {
      const { text, warnings } = await model.ask({ ...asking(file, kept), userId });
      expect([text, warnings]).toEqual(['ok', ['attachment_not_seen']]);
    }
    expect(model.sent).toHaveLength(5);
    expect(filesSent(model.sent[4])).toEqual([dataUrl(kept)]);
    expect(model.sent[4].messages[1].content[0].text).toContain(
      `"${file.name}" (${file.mediaType}), but you cannot`,
    );
  });

  test('or that drops a PDF without a word is known', async () => {
    const model = await hosted(['ok'], { OPENAI_BASE_URL: 'https://api.anthropic.com/v1' });
    expect((await model.ask(asking(photo, terms))).warnings).toEqual(['attachment_not_seen']);
    expect(filesSent(model.sent[0])).toEqual([dataUrl(photo)]);
  });
});

describe('one bad file', () => {
  const corrupt = refusal('Could not process image');

  test.each([
    [
      400,
      "You uploaded an unsupported image. Please make sure your image has of one the following formats: ['png'].",
    ],
    [400, 'The image data you provided does not represent a valid image.'],
    [400, 'This model does not support image/gif.'],
    [400, 'The model does not support images larger than 8000 pixels.'],
    [400, 'invalid message format'],
    [500, 'Failed to load image or audio file'],
  ])('costs only itself, teaches nothing and opens no breaker: %i %s', async (status, words) => {
    const model = await hosted(refusing([photo], refusal(words, status)));
    for (const userId of ['a', 'b', 'c', 'd']) {
      const { events } = await model.ask({ ...asking(other, photo), userId });
      expect(events.at(-1).warning.message).toBe('I could not see the attachment "photo.png".');
    }
    expect((await model.ask(asking(other))).warnings).toEqual([]);
    expect(filesSent(model.sent.at(-1))).toEqual([dataUrl(other)]);
  });

  test('teaches nothing by its name', async () => {
    const named = pdf('this model does not support file input.pdf');
    const model = await hosted(refusing([named], refusal(`Cannot read ${named.name}`)));
    expect((await model.ask(asking(named))).warnings).toEqual(['attachment_not_seen']);
    expect((await model.ask(asking(terms))).warnings).toEqual([]);
  });

  test.each([
    corrupt,
    refusal('Not allowed by our safety system.', 400, { code: 'content_policy_violation' }),
  ])('in an earlier message is found once, and spares the new one: %#', async (answer) => {
    const model = await hosted(refusing([photo], answer));
    const later = { messages: [sending([photo], true), said, sending([other])] };
    for (const _ of [1, 2]) expect(await model.ask(later)).toMatchObject({ text: 'ok', warnings: [] });
    expect(model.sent.map(filesSent)).toEqual(
      [[photo, other], [other], [other]].map((set) => set.map(dataUrl)),
    );
  });

  test('in the new message spares the earlier ones', async () => {
    const model = await hosted(refusing([other], corrupt));
    await model.ask({ messages: [sending([photo], true), said, sending([other])] });
    expect(filesSent(model.sent.at(-1))).toEqual([dataUrl(photo)]);
  });

  test('is not blamed for a refusal that stays without it, nor quoted', async () => {
    const model = await hosted(() => refusal(`Bad value ${dataUrl(photo)} here`));
    const { error } = await model.ask(asking(photo));
    expect([error.code, error.detail]).toEqual([
      'bad_request',
      'Bad value data:image/png;base64,[data] here',
    ]);
    expect(model.sent).toHaveLength(2);
  });
});
