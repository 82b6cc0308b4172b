import { describe, expect, it } from 'vitest';
import { byRules } from './run-tool.js';

describe('analyzeProfile', () => {
  it.each([
    [' ', 0, false, 0, 'F'],
    ['Love food', 2, false, 25, 'F'],
    ['👨‍👩‍👧'.repeat(49), 0, false, 15, 'F'],
    ['a'.repeat(50), 1, false, 35, 'F'],
    ['Why?', 3, false, 40, 'D'],
    ['Why?', 3, true, 60, 'C'],
    ['a'.repeat(50), 3, true, 75, 'B'],
    ['a'.repeat(501), 5, true, 90, 'A'],
    [`${'a'.repeat(499)}?`, 8, true, 100, 'A'],
  ])(
    'scores case %#, with a suggestion for each lost point',
    async (bio, photoCount, hasPrompts, score, grade) => {
      const result = await byRules('analyzeProfile', { bio, photoCount, hasPrompts });
      const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
      expect(result).toMatchObject({ score, grade, maxScore: 100 });
      expect(sum(Object.values(result.breakdown))).toBe(score);
      expect(sum(result.suggestions.map((text) => Number(/\+(\d+)/.exec(text)[1])))).toBe(100 - score);
    },
  );

  it('suggests trimming above eight photos', async () => {
    expect((await byRules('analyzeProfile', { bio: 'Hi', photoCount: 9 })).reply).toContain(
      'Trim your 9 photos',
    );
  });
});

it.each(['bio', 'photos', 'messaging', 'general'])('getProfileTips numbers its %s tips', async (category) => {
  const { tips, reply } = await byRules('getProfileTips', { category });
  expect(reply).toContain(`5. ${tips[4]}`);
});

describe('analyzeCompatibility by rules', () => {
  const compare = (profileA, profileB) => byRules('analyzeCompatibility', { profileA, profileB });

  it.each([
    [
      'I love lockpicking, hiking and jazz',
      'Jazz, hikes, lockpicking',
      81,
      'Both profiles mention lockpicking.',
    ],
    [
      'pottery and trail running',
      'woodworking and trail running',
      66,
      'from pottery in one profile to woodworking',
    ],
    ['a dog lover who hikes', 'Hiker, 2 dogs', 72, 'Both show an interest in hiking.'],
    ['techno and chess', 'quilting and wine', 40, 'no interest in common'],
    ['I love cats and chess', 'Not a cat person. I like wine.', 25, 'yes to cats, and the second says no'],
    ['I love rugby and chess', 'Used to play rugby. I like wine and jazz.', 40, 'no interest in common'],
    ['Chess. Want kids.', "Chess. Don't want kids.", 30, 'set against having children'],
    ['a night owl who paints', 'a morning person who rows', 32, 'fond of early mornings'],
    ['I hate golf. I like tea.', 'Hates golf, loves chess', 60, 'Both say no to golf.'],
  ])('scores %j with %j the same both ways', async (a, b, score, finding) => {
    const result = await compare(a, b);
    expect(result).toMatchObject({ compatibility_score: score, generatedBy: 'rules' });
    expect(result.reply).toContain(finding);
    expect((await compare(b, a)).compatibility_score).toBe(score);
  });

  it('opens on what the two share', async () => {
    expect((await compare('opera and gardening', 'golf and gardening')).suggested_openers[0]).toContain(
      'gardening',
    );
  });

  it.each([
    ['hi', 'hey', 'These profiles say too little'],
    ['jazz, chess and wine', 'Just ask', 'The second profile says too little'],
    ['jazz and chess', 'Me gusta el ajedrez y la música', 'in English'],
  ])('gives %j and %j no score', async (a, b, message) => {
    await expect(compare(a, b)).rejects.toThrow(message);
  });
});
