import { describe, expect, it } from 'vitest';
import { byRules } from './run-tool.js';

const open = (profileDescription, options) => byRules('generateOpeners', { profileDescription, ...options });

describe('generateOpeners by rules', () => {
  it('gives five distinct openers in each style from one unknown interest', async () => {
    const styles = ['funny', 'thoughtful', 'flirty', 'casual'];
    const results = await Promise.all(
      styles.map((style) => open('a woman who breeds axolotls', { style, count: 5 })),
    );
    const all = results.flatMap(({ openers }) => openers);
    expect(new Set(all).size).toBe(20);
    for (const opener of all) expect(opener).toMatch(/you breed axolotls.*\?$/);
  });

  it('takes a different detail for each opener', async () => {
    const { openers, reply } = await open("she's an architect, has a greyhound, and lived in Osaka");
    expect(openers.map((opener) => /greyhound|architect|Osaka/.exec(opener)[0])).toEqual([
      'greyhound',
      'architect',
      'Osaka',
    ]);
    expect(reply).toMatch(/^Here are 3 casual openers.*\n1\. .*No model wrote this/s);
  });

  it.each([
    [0, 1],
    [-3, 1],
    [2.4, 2],
    [99, 5],
  ])('takes a count of %d as %d', async (count, expected) => {
    const result = await open('a dog lover who hikes', { count });
    expect([result.count, result.openers.length]).toEqual([expected, expected]);
  });

  it.each([
    ['makes her own clothes', /you make your own clothes/],
    ['used to play rugby', /you used to play rugby.*miss it/],
    ['wants to visit Japan', /you want to visit Japan.*on your list/],
    ['hates hiking', /you hate hiking.*instead/],
    ['runs a bakery', /you run a bakery.*oven/],
    ['loves hot dogs', /best thing about hot dogs/],
    ['will judge you by your bookshelf', /you wrote "will judge you by your bookshelf"/],
    ['a girl whose pics are all at festivals', /touches on festivals/],
  ])('reads %j', async (profile, expected) => {
    expect((await open(profile)).openers[0]).toMatch(expected);
  });

  it('leaves looks and private matters alone', async () => {
    const { openers } = await open('Tall blonde, recently divorced, loves chess', { count: 5 });
    expect(
      openers.filter((opener) => /chess/.test(opener) && !/tall|blonde|divorced/i.test(opener)),
    ).toHaveLength(5);
  });

  it.each([
    ['tall blonde with a great smile', 'nothing in that profile'],
    ['Love to laugh. Just ask!', 'nothing in that profile'],
    ['asdfgh', 'nothing in that profile'],
    ["Je suis infirmière et j'adore la randonnée", 'only write openers in English'],
  ])('says why it cannot use %j', async (profile, message) => {
    await expect(open(profile)).rejects.toThrow(message);
  });
});
