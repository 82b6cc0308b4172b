import { describe, expect, it } from 'vitest';
import { byRules, textOf, withModel } from './run-tool.js';

const args = { bio: 'I like coffee. Love to laugh!', name: 'Ana', interests: ['Hiking', 'lockpicking'] };
const analysis = { strengths: ['It is brief.'], weaknesses: ['It is vague.'], tips: ['Name a cafe.'] };
const improvedBio = 'Coffee, then a hike. Which trail?';
const conversationStarters = ['Where do you get your coffee?', 'Which hike is next?'];
const steps = [analysis, { improvedBio }, { conversationStarters }];
const whole = { analysis, improvedBio, conversationStarters };
const invalid = Array(3).fill('No JSON here.');

describe('makeOverProfile', () => {
  it('level 1 hands each step only what it needs', async () => {
    const { run, requests } = await withModel(steps);
    expect((await run('makeOverProfile', args)).result).toEqual({ ...whole, degradationLevel: 1 });
    expect(requests.map(({ temperature }) => temperature)).toEqual([0, 0.8, 0.8]);
    const [, rewrite, starters] = requests.map(textOf);
    expect(rewrite).toMatch(/It is vague.*Name a cafe/s);
    expect(rewrite).not.toContain('It is brief');
    expect(starters).toContain(improvedBio);
    expect(starters).not.toMatch(/Love to laugh|It is vague/);
  });

  it('sends back a new bio that has contact details', async () => {
    const { run } = await withModel(steps.toSpliced(1, 0, { improvedBio: 'Call 555-123-4567' }));
    expect((await run('makeOverProfile', args)).result).toEqual({ ...whole, degradationLevel: 1 });
  });

  it.each([
    ['is down', [{ status: 500 }], steps],
    ['fails the second step', [analysis, ...invalid], steps.slice(1)],
  ])('level 2 takes over when the first model %s', async (_, first, second) => {
    const { run, secondRequests } = await withModel(first, second);
    expect((await run('makeOverProfile', args)).result).toEqual({ ...whole, degradationLevel: 2 });
    expect(secondRequests).toHaveLength(second.length);
  });

  it('level 3 asks for everything in one prompt', async () => {
    const { run } = await withModel([...invalid, whole]);
    expect((await run('makeOverProfile', args)).result).toEqual({ ...whole, degradationLevel: 3 });
  });

  it('level 4 follows when both models are down', async () => {
    const down = Array(2).fill({ status: 500 });
    const { run } = await withModel(down, down);
    expect((await run('makeOverProfile', args)).result.degradationLevel).toBe(4);
  });

  it("level 4 works from the person's own words", async () => {
    const result = await byRules('makeOverProfile', args);
    expect(result.improvedBio).toContain('coffee, hiking and lockpicking');
    expect(result.analysis.weaknesses[0]).toBe('"Love to laugh" could be on anyone\'s profile.');
    expect(result.conversationStarters[2]).toContain('lockpicking');
    expect(result.reply).toMatch(/^Here is your makeover, Ana\..*No model wrote this/s);
  });

  it.each(['', 'Just ask', 'Me gusta viajar y cocinar'])(
    'level 5 marks its advice for %j as general',
    async (bio) => {
      expect(await byRules('makeOverProfile', { bio })).toMatchObject({
        degradationLevel: 5,
        improvedBio: expect.stringMatching(/^General template/),
        reply: expect.stringContaining('general advice and no model wrote it'),
      });
    },
  );

  it('refuses contact details among the interests', async () => {
    await expect(byRules('makeOverProfile', { bio: 'Hi', interests: ['TikTok'] })).rejects.toThrow('TikTok');
  });
});
