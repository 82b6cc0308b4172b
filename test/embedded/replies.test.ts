import { describe, expect, it } from 'vitest';
import { calendar, shop, weather } from './assistants.js';
import { ask, talk } from './talk.js';

const free = { id: 'ana', tier: 'free' };

describe('what the embedded router says', () => {
  it('asks for what is missing, by name and with the choices', async () => {
    expect((await talk(shop, 'where is my order')).response).toBe('Sure. Could you tell me the order id?');
    expect((await talk(shop, 'sales report please')).response).toContain('the period (week, month or year)');
    expect((await talk(calendar, 'schedule a meeting')).response).toContain('the title and the date');
  });

  it('gives the results of one request and asks about the other', async () => {
    const { response } = await talk(shop, 'find mugs, and where is my order?');
    expect(response).toBe('searchProducts ran.\n\nSure. Could you tell me the order id?');
  });

  it('lists what it can do when nothing fits, but not twice running', async () => {
    expect((await talk(shop, 'sing me a song')).response).toContain('- Look up an order by its number');
    expect((await talk(shop, ['sing me a song', 'who was Napoleon'])).response).toContain('Say "help"');
    expect((await talk(shop, ['sing me a song', 'help'])).response).toContain('I am the shop assistant.');
  });

  it("prefers the assistant's own small talk", async () => {
    const smallTalk = [{ examples: ['hello', 'when do you open'], reply: 'We never close.' }];
    expect((await talk({ ...shop, smallTalk }, 'when do you open?')).response).toBe('We never close.');
    expect((await talk(shop, 'heyyy')).response).toBe('Hello! What can I do for you?');
  });

  it('tells a free user that a tool is premium, and runs the rest', async () => {
    const answer = await talk(shop, 'sales report for the month, and where is order 5', { user: free });
    expect(answer.toolsCalled).toEqual(['getOrder']);
    expect(answer.response).toContain('premium feature');
    expect((await talk(shop, 'sales report', { user: free })).response).not.toContain('Could you');
  });

  it('answers with no tools at all', async () => {
    expect((await talk({ ...shop, tools: [] }, 'where is order 5')).response).toContain('no tools');
  });
});

describe('toolChoice', () => {
  it('none calls nothing and says why', async () => {
    const answer = await talk(weather, 'weather in Oslo', { toolChoice: 'none' });
    expect(answer.calls).toEqual([]);
    expect(answer.response).toContain('switched off');
  });

  it('none asks for no argument', async () => {
    expect(await ask(shop, ['where is my order'], 'none')).toContain('switched off');
  });

  it.each(['where is my order?', 'where is order 5?'])(
    'none gives results, and no hope for: %s',
    async (rest) => {
      const call = { id: 'a', name: 'searchProducts', arguments: '{"query":"mugs"}' };
      const history = [
        `find mugs, and ${rest}`,
        { role: 'assistant', text: '', calls: [call] },
        { role: 'tool', callId: 'a', name: call.name, content: '[]' },
      ];
      expect(await ask(shop, history, 'none')).toBe(
        'searchProducts ran.\n\nI did not get to "get order", so it was not done.',
      );
    },
  );

  it('required calls one tool even for small talk', async () => {
    expect((await talk(weather, 'hello', { toolChoice: 'required' })).toolsCalled).toHaveLength(1);
    expect((await talk(weather, 'time in Oslo', { toolChoice: 'required' })).toolsCalled).toEqual([
      'get_time',
    ]);
  });

  it('a name overrules the message and still reads its arguments', async () => {
    const answer = await talk(weather, 'weather in Oslo', { toolChoice: { name: 'get_time' } });
    expect(answer.calls).toEqual([['get_time', { city: 'Oslo' }]]);
  });
});

describe('readArguments', () => {
  const withReader = (readArguments) => ({ ...weather, tools: [{ ...weather.tools[0], readArguments }] });

  it('adds, keeps and removes values', async () => {
    const metric = withReader(({ choose }) => ({ unit: choose({ celsius: ['metric'] }) }));
    expect((await talk(metric, 'Oslo weather, metric')).calls[0][1]).toEqual({
      city: 'Oslo',
      unit: 'celsius',
    });
    expect((await talk(metric, 'Oslo weather, not metric')).calls[0][1]).toEqual({ city: 'Oslo' });
    expect(
      (
        await talk(
          withReader(() => ({ city: null })),
          'Oslo weather',
        )
      ).response,
    ).toContain('the city?');
  });

  it('costs no turn when it throws', async () => {
    const faulty = withReader(() => JSON.parse('{'));
    expect((await talk(faulty, 'Oslo weather')).calls).toEqual([['get_weather', { city: 'Oslo' }]]);
  });
});

it('repeats a look-up when told to, and asks which one "another" is', async () => {
  const again = await talk(shop, ['where is order 5', 'try again']);
  expect(again.calls).toEqual([['getOrder', { orderId: '5' }]]);
  expect((await talk(shop, ['where is order 5', 'and another order'])).response).toMatch(/the order id\?/);
});
