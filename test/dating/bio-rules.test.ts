import { describe, expect, it } from 'vitest';
import { byRules, lengthOf } from './run-tool.js';

const TONES = ['witty', 'sincere', 'adventurous', 'intellectual'];
const improve = (currentBio, tone) => byRules('improveBio', { currentBio, tone });

describe('improveBio by rules', () => {
  it('writes each tone differently, from the same words, and says who wrote it', async () => {
    const results = await Promise.all(TONES.map((tone) => improve('I like coffee.', tone)));
    expect(new Set(results.map(({ improved }) => improved)).size).toBe(4);
    for (const { improved, characterCount, generatedBy, reply } of results) {
      expect(improved).toMatch(/^[A-Z].*coffee.*\?$/);
      expect([characterCount, generatedBy]).toEqual([improved.length, 'rules']);
      expect(reply).toContain(improved);
      expect(reply).toContain('No model wrote this');
    }
  });

  it.each([
    ['a dog lover who hikes', 'dogs and hiking'],
    ['Likes: Sushi, lockpicking, old maps', 'sushi, lockpicking and old maps'],
    ['Urban beekeeping, bell ringing', 'urban beekeeping and bell ringing'],
    ['I like to travel, cook and watch movies', 'traveling, cooking and watching movies'],
    ['I love to laugh and bake bread', 'baking bread'],
    ["she's an architect, has a greyhound, and lived in Osaka", 'I have a greyhound and lived in Osaka.'],
    ['lives on a boat, makes her own clothes', 'I live on a boat and make my own clothes.'],
    ['Retired engineer, keen rambler', "I'm a retired engineer and a keen rambler"],
    ['a woman who breeds axolotls', 'I breed axolotls.'],
    ['I ❤️ sourdough | 📍Leeds', "I'm based in Leeds."],
    ['🍕🐶✈️', 'pizza, dogs and travel'],
    ['I LOVE FISHING AND TRUCKS', 'fishing and trucks'],
    ['I love mac and cheese', 'mac and cheese'],
    ['phd student, learning italian', "I'm learning Italian."],
    [
      'I have a dog who loves the beach. His name is Keith.',
      'I have a dog who loves the beach. His name is Keith.',
    ],
    ['I like dogs, my sister likes cats', 'I like dogs, my sister likes cats.'],
    ['Manager with a passion for travel and good wine', 'travel and good wine'],
    ['love my kids', 'I love my kids.'],
    ['Cats or dogs? Both.', 'Cats or dogs? Both.'],
  ])('builds on %j', async (bio, expected) => {
    expect((await improve(bio, 'sincere')).improved).toContain(expected);
  });

  it.each([
    ['I hate hiking but I love museums', /feud with hiking/],
    ['Dislikes:\n- golf\n- hiking', /feud with golf and hiking/],
    ['Love coffee, not hiking', /feud with hiking/],
    ['Not a hiking person', /I'm not a hiking person/],
    ['I used to go hiking', /I used to go hiking/],
    ['Hiking is overrated', /^Hiking is overrated/],
    ['I love hiking... not', /^I love hiking\.\.\. not/],
    ['I love everything except hiking', /except hiking/],
    ['Swipe left if you like cats, hiking or golf', /^Swipe left if you like cats, hiking or golf/],
    ['Looking for someone who likes hiking', /I'm looking for someone who likes hiking/],
  ])('does not make an interest of hiking in %j', async (bio, expected) => {
    const { improved } = await improve(bio);
    expect(improved).toMatch(expected);
    expect(improved.match(/hiking|trail/gi)).toHaveLength(1);
  });

  it('drops clichés', async () => {
    const { improved } = await improve(
      "I'm a nice, easy going guy who likes chess. Work hard, play hard. Fluent in sarcasm. Here for a good time. Just ask!",
    );
    expect(improved).toContain('chess');
    expect(improved).not.toMatch(/nice|easy going|hard|sarcasm|good time|just ask/i);
  });

  it.each(['I like coffee.', 'Nurse, 2 cats, hates golf', 'Ohio born', 'I collect fossils', 'Just ask'])(
    'piles nothing up when %j is rewritten over and over',
    async (bio) => {
      const once = (await improve(bio, 'witty')).improved;
      let again = once;
      for (const tone of TONES.toReversed()) again = (await improve(again, tone)).improved;
      expect(again).toBe(once);
    },
  );

  it("ends on the writer's own question", async () => {
    const { improved } = await improve("What's your karaoke song? I like jazz.");
    expect(improved).toMatch(/^[^?]*jazz[^?]*What's your karaoke song\?$/);
  });

  it('cuts a long bio between words and keeps the hook', async () => {
    const { improved, characterCount } = await improve(`When ${'everybody extraordinarily '.repeat(70)}`);
    expect(improved).toMatch(/(everybody|extraordinarily)… .*\?$/);
    expect(characterCount).toBe(lengthOf(improved));
  });

  it('asks for details when there are only clichés', async () => {
    expect((await improve('Love to laugh. Just ask!')).reply).toMatch(
      /won't make things up.*Tell me two or three/s,
    );
  });

  it.each(['Me gusta viajar y cocinar', 'Ich mag Hunde', '我喜欢爬山和咖啡'])(
    'only tidies %j, and says so',
    async (bio) => {
      expect(await improve(bio)).toMatchObject({
        improved: bio,
        reply: expect.stringContaining('read only English'),
      });
    },
  );

  it.each([
    ['Call me on 555-123-4567', 'remove the phone number'],
    ['Write to sam@example.com', 'remove the email address'],
    ['Find me on Instagram or TikTok', 'Instagram and the mention of TikTok'],
    ['...', 'no words'],
  ])('refuses %j', async (bio, message) => {
    await expect(improve(bio)).rejects.toThrow(message);
  });

  it('measures its input as a person would', async () => {
    await expect(improve(`dogs${'👨‍👩‍👧'.repeat(1996)}`)).resolves.toMatchObject({ generatedBy: 'rules' });
    await expect(improve('a'.repeat(2001))).rejects.toThrow('at most 2000 characters');
  });
});
