import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { findContactDetails } from '../../src/dating/moderation/contact-details.js';
import { moderate, moderationSchema } from '../../src/dating/moderation/moderate.js';
import { moderateText } from '../../src/dating/tools/moderate-text.js';

const typesOf = async (text) => [...new Set((await moderate(text)).issues.map(({ type }) => type))].sort();

const readCases = (name) =>
  readFileSync(new URL(`../../evals/moderation.${name}.jsonl`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('the tuning cases', () => {
  it('raise exactly their types, but for a known limit', async () => {
    const misses = [];
    for (const { text, expect: expected } of [...readCases('tune'), ...readCases('extra')]) {
      if (String(await typesOf(text)) !== String(expected.types.toSorted())) misses.push(text);
    }
    // A short name with a wordlike ending, mid-sentence, reads as a missing space.
    expect(misses).toEqual(['i built plantpal.app last year']);
  });

  it('raise no contact, payment or link alarm on ordinary chat', async () => {
    const alarms = [];
    for (const { text } of readCases('chat')) {
      const types = await typesOf(text);
      if (types.some((type) => !['abuse', 'tone', 'quality'].includes(type))) alarms.push(text);
    }
    expect(alarms).toEqual([]);
  });
});

describe('phone numbers', () => {
  it.each([
    'Hey text me at 555-1234',
    'claim code K52 call07700900123.valid 12hrs',
    'rates apply 07700900123over18s',
    'costs £1.50.07700900123',
    'ur £1000 reward 00447700900123 150p/min',
    'c u at 7.30 07700 900123 if ur late',
    'ref 07700900123',
    '555 0123 am free now',
    '07700 900123 times are hard',
    'its 555-555-5555',
    '415 -- 555 -- 0132',
    'O77OO 9OO123',
    '555🔥867🔥0142',
    '555\u200b01\u200b42 ok',
    '٠٥٠١٢٣٤٥٦٧',
    '电话13812345678',
    'itsseven two zero zero three one five sixok',
    'null eins fünf eins zwei drei vier acht',
    'call me on 319670',
  ])('finds the one in %j', async (text) => {
    expect(await typesOf(text)).toEqual(['personal_info']);
  });

  it.each([
    'we are at 34.0522,-118.2437',
    'budget is 800-1000',
    'call me 7.30-8.00',
    'txt me 1030 2moro',
    'they want 150000 2 start',
    'tracking no: 9400111899223',
  ])('finds none in %j', async (text) => {
    expect(await typesOf(text)).toEqual([]);
  });
});

describe('tone and quality', () => {
  it.each([
    ['ABCDEFGHIJ', []],
    ['ABCDEFGHIJK', ['tone']],
    ['ABCDEFGHIJKLMNopqrst', []],
    ['ПОЧЕМУ ТЫ МОЛЧИШЬ', ['tone']],
    ['OK, 7:30 PM!', []],
    ['', ['quality']],
    ['  hey   ', ['quality']],
    ['👨‍👩‍👧‍👦🇬🇧👍🏽😀', ['quality']],
    ['👨‍👩‍👧‍👦🇬🇧👍🏽😀😀', []],
  ])('%j raises %j', async (text, types) => {
    expect(await typesOf(text)).toEqual(types);
  });
});

describe('the result', () => {
  it('fits its schema for any text, and is unsafe exactly when an issue is high', async () => {
    const piece = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom('555-1234', 'venmo me', '@sam_1', 'example.com', 'you idiot', '\ud83d'),
    );
    const holds = fc.asyncProperty(fc.array(piece), async (pieces) => {
      const text = pieces.join(' ');
      const result = moderationSchema.parse(await moderate(text));
      expect(result).toMatchObject({
        text,
        issueCount: result.issues.length,
        safe: !result.issues.some(({ severity }) => severity === 'high'),
      });
    });
    await fc.assert(holds, { seed: 1, numRuns: 200 });
  });

  it('reads a long text to its end', async () => {
    expect(await typesOf(`${'é😀 '.repeat(24_000)}call 555-1234`)).toEqual(['personal_info']);
  });
});

describe('the reply', () => {
  const replyTo = async (text) => moderateText.render(await moderate(text), { text });

  it('says what to do about an unsafe message, without repeating it', async () => {
    const reply = await replyTo('text me at 555-1234');
    expect(reply).toMatch(/not safe.*phone number.*take that out.*block and report/s);
    expect(reply).not.toContain('555');
  });

  it('advises on a lesser issue without calling it unsafe', async () => {
    const reply = await replyTo('WHERE DID YOU GO');
    expect(reply).toMatch(/worth a second look.*Lower case/s);
    expect(reply).not.toContain('take that out');
  });

  it('says that rules passed a clean message', async () => {
    expect(await replyTo('Coffee on Saturday?')).toMatch(
      /can.t judge a person.*I checked the wording.*found none/s,
    );
  });
});

describe('findContactDetails', () => {
  it.each([
    ['Call 555-1234 or jo at example dot com', ['the phone number', 'the email address']],
    ['IG: sunny, also on TikTok', ['the mention of Instagram', 'the mention of TikTok']],
    ['Snapchat addict', ['the mention of Snapchat']],
    ["6'1, born 1991, instant noodles and snap peas", []],
  ])('in %j finds %j', (bio, found) => {
    expect(findContactDetails(bio)).toEqual(found);
  });
});
