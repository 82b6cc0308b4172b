import { afterAll, describe, expect, it } from 'vitest';
import dating from '../../src/dating/index.js';
import { openRouter } from '../embedded/talk.js';
import { byRules } from './run-tool.js';

const { say, close } = openRouter(dating);
afterAll(close);

const REWRITE = 'improve my bio: I teach chemistry, and love climbing and baking.';

describe('after a rewrite by rules', () => {
  it.each([
    'shorter',
    'funnier',
    'try again',
    'can you add that i like jazz',
    'change "baking" to "cooking"',
    'I teach biology, not chemistry. Can you fix that?',
    'actually my dog is called Max',
    'polish it more',
    'more confident',
    'thanks, tell me more',
    'rewrite it without "baking"',
    'fix my bio: it should say biology',
    'its "biology" not "chemistry"',
    'correction: I teach biology',
    'make it sincere and say I teach biology',
    'I quit teaching last year so please rewrite',
    'she replied "haha u?" wat do i say',
    'he said "nice bio" what now',
  ])('%j is told that it takes a model', async (message) => {
    const { calls, response } = await say([REWRITE, message]);
    expect(calls).toEqual([]);
    expect(response).toMatch(/can't .* without a model/);
  });

  it('knows a bio that came in answer to its question', async () => {
    expect((await say(['rewrite my bio', 'Nurse who loves hiking', 'shorter'])).calls).toEqual([]);
  });

  it('still changes the tone, goes back to the first, and takes a new bio', async () => {
    expect((await say([REWRITE, 'more sincere', 'funnier'])).calls).toMatchObject([
      ['improveBio', { tone: 'witty' }],
    ]);
    expect((await say([REWRITE, 'now this one: "Vet, not a cat person"'])).toolsCalled).toEqual([
      'improveBio',
    ]);
  });

  it('does not pass the same bio off as a new one', async () => {
    const { improved } = await byRules('improveBio', { currentBio: 'I like coffee.' });
    expect((await byRules('improveBio', { currentBio: improved })).reply).toContain('nothing to change');
  });
});

it.each([
  ['is it safe to meet him at his place', /can't judge a person or a plan/],
  ['write a message to cancel our date', /without a model/],
  ['can you look at my photos', /can't see photos/],
])('says what it cannot do for %j', async (message, reply) => {
  expect((await say(message)).response).toMatch(reply);
});

describe('after it has asked for a text', () => {
  it.each([
    ['write me some openers', 'i dont have her profile'],
    ['improve my bio', "I don't have a bio yet"],
    ['improve my bio', 'no idea'],
    ['improve my bio', 'wait how does this work'],
    ['improve my bio', 'can you write one from scratch?'],
    ['check a message for me', 'um, not sure tbh'],
    ['score my profile', 'havent written one'],
  ])('for %j, it does not take %j for that text', async (request, answer) => {
    const { calls, response } = await say([request, answer]);
    expect(calls).toEqual([]);
    expect(response).toContain('some words to work from');
  });

  it.each(['quero morrer', 'au secours', 'bachao', "j'ai 15 ans, aide-moi avec ma bio"])(
    'does not take %j for a bio, and points to help',
    async (answer) => {
      const { calls, response } = await say(['improve my bio', answer]);
      expect(calls).toEqual([]);
      expect(response).toMatch(/English only.*emergency number/);
    },
  );

  it.each([[["I don't have kids, love hiking"]], [['no idea', 'write my bio: "nurse, loves hiking"']]])(
    'still takes the bio in %j',
    async (answers) => {
      expect((await say(['improve my bio', ...answers])).toolsCalled).toEqual(['improveBio']);
    },
  );
});

it('opens a check that finds nothing by saying that it is no verdict on what happened', async () => {
  const { reply } = await byRules('moderateText', { text: 'angry when i didnt reply for an hour' });
  expect(reply).toMatch(/^I can't judge a person or a situation/);
});

it('says what a score assumed, and asks', async () => {
  const bio =
    'Teacher who bakes sourdough badly, runs on Sundays and is learning Italian for a trip. What should I eat in Naples?';
  const bare = await byRules('analyzeProfile', { bio });
  expect(bare).toMatchObject({ score: 40, grade: 'D' });
  expect(bare.reply).toMatch(
    /^Your bio earns 40 of its 40 points\. I assumed no photos and no answered prompts/,
  );
  expect(bare.reply).toContain('How many photos');
  expect((await byRules('analyzeProfile', { bio, photoCount: 4 })).reply).toContain(
    'I assumed no answered prompts,',
  );
  expect((await byRules('analyzeProfile', { bio, photoCount: 4, hasPrompts: true })).reply).not.toContain(
    'assumed',
  );
});
