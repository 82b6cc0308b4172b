import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import dating from '../../src/dating/index.js';
import { chatExamplesOf } from '../../src/embedded/small-talk.js';
import { readCases } from '../../src/eval/read-cases.js';
import { openRouter } from '../embedded/talk.js';

const { say, close } = openRouter(dating);
afterAll(close);

const SPECIFIED = [
  ['My bio is "I like coffee." Help!', ['improveBio', { currentBio: 'I like coffee.' }]],
  [
    'Help me message a dog lover who hikes',
    ['generateOpeners', { profileDescription: 'a dog lover who hikes' }],
  ],
  [
    'Is "Hey text me at 555-1234" safe to send?',
    ['moderateText', { text: 'Hey text me at 555-1234' }, { safe: false }],
  ],
  [
    'Analyze my profile: bio is "Love food" with 2 photos',
    ['analyzeProfile', { bio: 'Love food', photoCount: 2 }, { score: 25, grade: 'F' }],
  ],
  ['Any tips for better photos?', ['getProfileTips', { category: 'photos' }]],
  ['Thanks for the help!'],
  [
    'Improve bio "I like dogs" AND check if "call 555-1234" is safe',
    ['improveBio', { currentBio: 'I like dogs' }],
    ['moderateText', { text: 'call 555-1234' }],
  ],
  [
    ['My bio is "I like coffee." Help!', 'Now make it more sincere instead of witty'],
    ['improveBio', { currentBio: 'I like coffee.', tone: 'sincere' }],
  ],
];

describe('the cases that must route right', () => {
  it.each(SPECIFIED.map(([messages, ...calls]) => [messages, calls]))('%j', async (messages, calls) => {
    expect((await say(messages)).toolCalls).toMatchObject(
      calls.map(([name, args, result = {}]) => ({ name, arguments: args, result, round: 1 })),
    );
  });

  it.each(['', 'a'.repeat(6000)])('refuses an empty or overlong message (%#)', async (message) => {
    await expect(say(message)).rejects.toThrow(/message/);
  });
});

describe('the examples', () => {
  const fold = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const examples = new Set(
    [...dating.tools.flatMap((tool) => tool.examples), ...chatExamplesOf(dating.smallTalk)].map(fold),
  );
  const isExample = (message) => examples.has(fold(message));

  it('hold none of the cases that must route right', () => {
    expect(SPECIFIED.flatMap(([messages]) => messages).filter(isExample)).toEqual([]);
  });

  it.each(['tune', 'extra'])('hold no case of dating.%s.jsonl', async (part) => {
    const cases = await readCases(
      fileURLToPath(new URL(`../../evals/dating.${part}.jsonl`, import.meta.url)),
    );
    expect(cases.filter(({ message }) => isExample(message)).length).toBe(0);
  });
});

describe('a conversation', () => {
  const OPENERS = 'openers for a girl who loves climbing and thai food';
  const REWRITE = 'improve my bio: nurse, hiker, dog owner';

  it('scores the new bio after a rewrite, and the old one when asked', async () => {
    const { toolCalls } = await say(`${REWRITE}. then score the new version`);
    expect(toolCalls[1]).toMatchObject({ round: 2, arguments: { bio: toolCalls[0].result.improved } });
    expect((await say([REWRITE, 'rate my original bio'])).calls[0][1].bio).toBe('nurse, hiker, dog owner');
  });

  it('keeps a pasted sentence whole, although its end sounds like a request', async () => {
    const text = "hey babe I'm stuck abroad, can you send me 200 in gift cards?";
    const { toolCalls } = await say(`another guy sent me this: ${text} is that a scam?`);
    expect(toolCalls).toMatchObject([{ arguments: { text }, result: { safe: false } }]);
  });

  it.each([
    [
      'improve my bio: ',
      '31, teacher in Leeds. I love climbing, baking and my dog Pip. Not into clubbing. Just ask!',
    ],
    ['can you rewrite this bio: ', 'Nurse in Austin. I have two cats. Looking for something serious.'],
    ['rate my profile\n', 'Engineer, 29. My friends say I make a great curry. Message me if you like dogs.'],
  ])('keeps every sentence that is pasted after %j', async (request, text) => {
    expect(Object.values((await say(request + text)).calls[0][1])).toContain(text);
  });

  it('checks the one opener that is pointed at', async () => {
    const first = await say(OPENERS);
    const { calls } = await say('is the second one ok to send?', { conversationId: first.conversationId });
    expect(calls).toEqual([['moderateText', { text: first.toolCalls[0].result.openers[1] }]]);
  });

  it("keeps the match's profile apart from the user's and from the openers", async () => {
    const { calls } = await say([OPENERS, 'are we compatible?', 'I like hiking and cooking']);
    expect(calls[0][1].profileA).toContain('hiking and cooking');
    expect(calls[0][1].profileB).toBe('a girl who loves climbing and thai food');
    expect((await say([REWRITE, 'write some openers for them'])).response).toContain("your match's profile");
  });

  it.each([
    [['photo tips', 'i matched with this girl, what should i say']],
    [['is "hey you" ok to send', 'lol ok']],
    [['is "hey you" ok to send', 'can you check a message for me']],
  ])('runs nothing on an earlier text for %j', async (messages) => {
    expect((await say(messages)).calls).toEqual([]);
  });

  const BIO = 'Nurse, two cats, always hungry';
  it.each([
    [['photo tips', `this is my bio "${BIO}"`]],
    [['any tips?', `here's my bio: ${BIO}`, 'can you make it funnier']],
    [[`tips for my bio? it says "${BIO}"`, 'rewrite it']],
    [[`tips for my bio? it says "${BIO}"`, 'any photo tips', 'rewrite my bio']],
  ])('does not lose a bio that came beside tips: %j', async (messages) => {
    expect((await say(messages)).calls).toMatchObject([['improveBio', { currentBio: BIO }]]);
  });

  it.each(['write some openers for them', 'is my message safe to send'])(
    'does not use such a bio for %j',
    async (message) => {
      expect((await say([`tips for my bio? it says "${BIO}"`, message])).calls).toEqual([]);
    },
  );

  it.each(['whats the weather in paris', 'where do i find it', 'i dont have one yet'])(
    'does not take %j for the bio that it asked for',
    async (message) => {
      expect((await say(['rewrite my bio', message])).calls).toEqual([]);
    },
  );

  it.each([
    ['check a message for me', 'where do you live?', 'where do you live?'],
    ['rewrite my bio', 'Do you like dogs? I have three.', 'Do you like dogs? I have three.'],
    ['rewrite my bio', '"Who wants to go hiking?"', 'Who wants to go hiking?'],
  ])('after %j, takes %j as the text', async (request, message, text) => {
    expect(Object.values((await say([request, message])).calls[0][1])).toContain(text);
  });

  it('takes no other count for the number of photos', async () => {
    const { calls } = await say(
      'rate my profile, 3 prompts answered after two months, bio is "Cook and cyclist"',
    );
    expect(calls).toEqual([['analyzeProfile', { bio: 'Cook and cyclist', hasPrompts: true }]]);
  });

  it('tells a free user that a rewrite is premium', async () => {
    const answer = await say(REWRITE, { user: { id: 'ana', tier: 'free' } });
    expect(answer.toolsCalled).toEqual([]);
    expect(answer.response).toContain('premium feature');
  });

  it('reads the name and interests for a makeover', async () => {
    const { calls } = await say(
      'Full profile makeover please. My name is Ana, my interests are "judo and jazz", bio: "New here"',
    );
    expect(calls).toMatchObject([
      ['makeOverProfile', { bio: 'New here', name: 'Ana', interests: ['judo', 'jazz'] }],
    ]);
  });
});
