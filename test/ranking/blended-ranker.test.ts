import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { createBlendedRanker } from '../../src/ranking/blended-ranker.js';
import { rankTools } from '../../src/ranking/rank-tools.js';
import { HOSTED, providersWith } from '../models/ask-model.js';

const tools = [
  { name: 'bookTaxi', description: 'Books a taxi to the office.' },
  { name: 'getWeather', description: 'Gives the forecast.' },
  { name: 'playSong', description: 'Plays music.' },
];
const message = 'brolly for the office?';
const byWords = rankTools(tools)(message);

/** One axis a meaning. `shared` is the cosine of unrelated texts. */
function vectorOf(text, shared = 0) {
  const axis = [/forecast|brolly/, /taxi/, /music/, /./].findIndex((pattern) => pattern.test(text));
  return Float32Array.from([0, 1, 2, 3, 4], (at) =>
    Math.sqrt(at === 4 ? shared : at === axis ? 1 - shared : 0),
  );
}
const answer = async (texts) => texts.map((text) => vectorOf(text));
const after = (ms) => (texts) => new Promise((resolve) => setTimeout(() => resolve(answer(texts)), ms));

function setUp(reply = answer) {
  const embed = vi.fn(reply);
  const onFailure = vi.fn();
  const ranker = createBlendedRanker({ tools, embed });
  const rank = (text = message, signal = new AbortController().signal) => ranker(text, { signal, onFailure });
  const timesSent = (part) =>
    embed.mock.calls.flatMap(([texts]) => texts).filter((text) => text.includes(part)).length;
  return { embed, onFailure, rank, timesSent };
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

it('is rankTools when there are no embeddings', async () => {
  expect(await createBlendedRanker({ tools })(message, { signal: new AbortController().signal })).toEqual(
    byWords,
  );
});

it.each([0, 0.8])(
  'lifts a tool that shares no word, when unrelated texts have a cosine of %d',
  async (shared) => {
    const { rank } = setUp(async (texts) => texts.map((text) => vectorOf(text, shared)));
    expect(byWords[0].name).toBe('bookTaxi');
    expect((await rank()).map(({ name }) => name)).toEqual(['getWeather', 'bookTaxi', 'playSong']);
  },
);

it('embeds the catalogue once, and a repeated message once', async () => {
  const { rank, timesSent } = setUp();
  await Promise.all([rank(), rank('something else')]);
  await rank();
  expect([timesSent('forecast'), timesSent('brolly')]).toEqual([1, 1]);
});

it('forgets old messages', async () => {
  const { rank, timesSent } = setUp();
  await rank();
  for (let count = 0; count < 500; count++) await rank(`message ${count}`);
  await rank();
  expect(timesSent('brolly')).toBe(2);
});

it("does not let one caller's abort spoil the catalogue for another", async () => {
  const { rank, embed, onFailure, timesSent } = setUp(after(100));
  const leaver = new AbortController();
  const [left, stayed] = [rank('first', leaver.signal), rank()];
  leaver.abort(new Error('gone'));
  await expect(left).rejects.toThrow('gone');
  await vi.advanceTimersByTimeAsync(100);
  expect((await stayed)[0].name).toBe('getWeather');
  expect(embed.mock.calls[0][1].signal.aborted).toBe(false);
  expect(timesSent('forecast')).toBe(1);
  expect(onFailure).not.toHaveBeenCalled();
});

it.each([
  ['fails', () => Promise.reject(new Error('down'))],
  ['returns too few vectors', async () => []],
])('ranks by words when the provider %s, and uses it again afterwards', async (_, fault) => {
  const { rank, embed, onFailure } = setUp(fault);
  expect(await rank()).toEqual(byWords);
  expect(onFailure).toHaveBeenCalledOnce();
  embed.mockImplementation(answer);
  await vi.advanceTimersByTimeAsync(1);
  expect((await rank())[0].name).toBe('getWeather');
});

it('waits two seconds at most, and keeps a catalogue that arrives later', async () => {
  const { rank, embed, onFailure, timesSent } = setUp(after(5000));
  const first = rank();
  await vi.advanceTimersByTimeAsync(2000);
  expect(await first).toEqual(byWords);
  expect(onFailure).toHaveBeenCalledOnce();
  await vi.advanceTimersByTimeAsync(3000);
  embed.mockImplementation(answer);
  expect((await rank())[0].name).toBe('getWeather');
  expect(timesSent('forecast')).toBe(1);
});

it('does not wait again for a catalogue that is overdue', async () => {
  const { rank, onFailure, timesSent } = setUp(after(5000));
  await Promise.all([rank(), vi.advanceTimersByTimeAsync(2000)]);
  expect(await rank()).toEqual(byWords);
  expect([onFailure.mock.calls.length, timesSent('brolly')]).toEqual([2, 1]);
});

it.each([
  ['fails', async () => new Response('', { status: 500 }), 3],
  ['is slow', () => new Promise(() => {}), 2],
])(
  'leaves a provider that %s to its breaker, and still reports each ranking',
  async (_, fault, opensAfter) => {
    const vectors = async (_url, { body }) =>
      Response.json({ data: JSON.parse(body).input.map((text) => ({ embedding: [...vectorOf(text)] })) });
    const fetch = vi.fn(vectors);
    const { embed } = providersWith({ OPENAI_BASE_URL: HOSTED, EMBEDDING_MODEL: 'e' }, fetch);
    // Loads the SDK, which takes real time.
    await embed(['first'], { signal: new AbortController().signal });
    const { rank, onFailure } = setUp(embed);
    await rank('something else');

    fetch.mockImplementation(fault);
    for (let count = 0; count < opensAfter; count++)
      await Promise.all([rank(), vi.advanceTimersByTimeAsync(2000)]);
    fetch.mockClear().mockImplementation(vectors);
    expect(await rank()).toEqual(byWords);
    expect(fetch).not.toHaveBeenCalled();
    expect(onFailure).toHaveBeenCalledTimes(opensAfter + 1);
    await vi.advanceTimersByTimeAsync(5000);
    expect((await rank())[0].name).toBe('getWeather');
  },
);
