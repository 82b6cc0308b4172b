import { describe, expect, it } from 'vitest';
import { lengthOf, textOf, withModel } from './run-tool.js';

const OPENERS = [
  'Which trail is your best?',
  'What is your dog called?',
  'Does your dog like hills?',
  'Boots or trail shoes?',
];

describe('improveBio', () => {
  const args = { currentBio: 'I like coffee.', tone: 'sincere' };

  it('writes at 0.8, and takes off a preamble and quotes', async () => {
    const { run, requests } = await withModel(['Here is your new bio:\n"Coffee first. You?"']);
    expect((await run('improveBio', args)).result).toEqual({
      original: 'I like coffee.',
      improved: 'Coffee first. You?',
      tone: 'sincere',
      characterCount: 18,
      maxCharacters: 500,
      generatedBy: 'model',
    });
    expect(requests[0].temperature).toBe(0.8);
    expect(textOf(requests[0])).toMatch(/sincere.*<bio>\nI like coffee\.\n<\/bio>/s);
  });

  it('cuts a long bio without splitting a word or an emoji', async () => {
    const { run } = await withModel(['family 👨‍👩‍👧 '.repeat(100)]);
    const { improved, characterCount } = (await run('improveBio', args)).result;
    expect(improved).toMatch(/^(family 👨‍👩‍👧 )+(family|family 👨‍👩‍👧)…$/);
    expect(characterCount).toBe(lengthOf(improved));
    expect(characterCount).toBeGreaterThan(490);
  });

  it('asks again when the model adds contact details', async () => {
    const { run, requests } = await withModel(['Coffee? Find me on Instagram.', 'Coffee first. You?']);
    expect((await run('improveBio', args)).result.improved).toBe('Coffee first. You?');
    expect(textOf(requests[1])).toContain('was refused');
  });

  it.each([
    ['leaks three times', Array(3).fill('Call 555-123-4567'), 3],
    ['is down', [{ status: 500 }], 1],
    ['is cut off', [{ text: 'Coffee is', finish: 'length' }], 1],
  ])('turns to the rules when the model %s', async (_, script, asked) => {
    const { run, requests } = await withModel(script);
    expect((await run('improveBio', args)).result).toMatchObject({
      generatedBy: 'rules',
      improved: expect.stringContaining('coffee'),
    });
    expect(requests).toHaveLength(asked);
  });

  it('sends no model a bio with contact details', async () => {
    const { run, requests } = await withModel([]);
    expect((await run('improveBio', { currentBio: 'Text 555-123-4567' })).error.message).toContain(
      'the phone number',
    );
    expect(requests).toEqual([]);
  });
});

describe('generateOpeners', () => {
  const args = { profileDescription: 'a dog lover who hikes', count: 2 };

  it('writes at 0.8, and drops bad and spare openers', async () => {
    const bad = [
      'Hey there, how are you?',
      'You are so gorgeous, do you hike?',
      `${'very '.repeat(50)}far?`,
      'Dogs?',
    ];
    const { run, requests } = await withModel([{ openers: [...bad, `1. "${OPENERS[0]}"`, ...OPENERS] }]);
    expect((await run('generateOpeners', args)).result).toEqual({
      openers: OPENERS.slice(0, 2),
      count: 2,
      style: 'casual',
      generatedBy: 'model',
    });
    expect(requests[0].temperature).toBe(0.8);
  });

  it('sends the faults back, then turns to the rules', async () => {
    const { run, requests } = await withModel(Array(3).fill({ openers: [OPENERS[0], OPENERS[0]] }));
    expect((await run('generateOpeners', { ...args, count: 9 })).result).toMatchObject({
      count: 5,
      generatedBy: 'rules',
    });
    expect(requests).toHaveLength(3);
    expect(textOf(requests[1])).toMatch(/Write 5 .*number 2 repeats another/s);
  });
});

describe('analyzeCompatibility', () => {
  const args = { profileA: 'dogs and hiking', profileB: 'hiking and jazz' };
  const good = {
    compatibility_score: 72,
    strengths: ['Hiking', 'Outdoors'],
    weaknesses: [],
    suggested_openers: OPENERS.slice(0, 2),
  };

  it('scores at 0, and rounds and trims with no second call', async () => {
    const many = [...'abcdefg'];
    const { run, requests } = await withModel([
      { compatibility_score: 72.6, strengths: many, weaknesses: many, suggested_openers: OPENERS },
    ]);
    expect((await run('analyzeCompatibility', args)).result).toEqual({
      compatibility_score: 73,
      strengths: many.slice(0, 5),
      weaknesses: many.slice(0, 4),
      suggested_openers: OPENERS.slice(0, 3),
      generatedBy: 'model',
    });
    expect(requests.map(({ temperature }) => temperature)).toEqual([0]);
  });

  it('sends other faults back by name', async () => {
    const { run, requests } = await withModel([
      { ...good, compatibility_score: 140 },
      { ...good, strengths: ['One'] },
      good,
    ]);
    expect((await run('analyzeCompatibility', args)).result).toEqual({ ...good, generatedBy: 'model' });
    expect(requests[1].messages.at(-1).content).toContain('compatibility_score');
    expect(requests[2].messages.at(-1).content).toContain('strengths');
  });

  it('turns to the rules after three attempts', async () => {
    const { run, requests } = await withModel(Array(4).fill('They seem nice.'));
    expect((await run('analyzeCompatibility', args)).result).toMatchObject({
      compatibility_score: 60,
      generatedBy: 'rules',
    });
    expect(requests).toHaveLength(3);
  });
});
