import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { scriptedModel } from '../support/test-app.js';
import { bank, calendar, diary, files, orders, payments, shop } from './assistants.js';
import { ask, openRouter, sureCalls, talk } from './talk.js';

// A Wednesday.
beforeAll(() => vi.useFakeTimers({ toFake: ['Date'], now: new Date(2030, 4, 15, 12) }));
afterAll(() => vi.useRealTimers());

const QUESTION = expect.stringMatching(/Could you .+\?$/);

/** Each row is some words and the value that they give. With no value, they get a question. */
function reads(assistant, messageOf, callOf, rows) {
  it.each(rows)('%s', async (words, ...value) => {
    const message = messageOf(words);
    expect(await ask(assistant, [message])).toEqual(value.length > 0 ? [callOf(...value)] : QUESTION);
    if (value.length === 0) expect(await sureCalls(assistant, [message])).toBeUndefined();
  });
}
const same = (value) => value;
const unclear = (list) => list.split(' | ').map((words) => [words]);

describe('numbers', () => {
  reads(
    bank,
    (words) => `transfer ${words} to Ana`,
    (amount) => ['transferMoney', { recipient: 'Ana', amount }],
    [
      ...Object.entries({
        ...{ 'one thousand two hundred': 1200, 'two hundred and fifty': 250, 'a hundred and one': 101 },
        ...{ 'Twenty-Five': 25, 'fifteen hundred': 1500, 'one thousand, two hundred and six dollars': 1206 },
        ...{ 'one million and two hundred thousand': 1.2e6, 'two hundred and fifty thousand': 250_000 },
        ...{ 'a dozen': 12, 'two dozen': 24, 'half a dozen': 6, '2 grand': 2000, 'a couple hundred': 200 },
        ...{ '3 million': 3e6, '$4.35 million': 4_350_000, '2.5k': 2500, '1.1K': 1100, '5bn': 5e9 },
        ...{ 'half a million': 5e5, 'a quarter of a million': 250_000, 'one and a half million': 1.5e6 },
        ...{ 'a million and a half': 1.5e6, 'two and a half': 2.5, 'two point two five': 2.25, '.5': 0.5 },
        ...{ 'minus five': -5, '-$5': -5, '−5': -5, '2 million 500 thousand': 2.5e6, zero: 0 },
        ...{ '1,200.50': 1200.5, '1.200,50': 1200.5, '1.200.000': 1.2e6, '12,50': 12.5, '1,200': 1200 },
        ...{ '3 thousand 500': 3500, 'two hundred 50': 250 },
        '9007199254740991': Number.MAX_SAFE_INTEGER,
      }),
      ...unclear('9007199254740993 | 12345678901234567890 | 0.12345678901234567890 | 2 quadrillion | 50%'),
      ...unclear('1.200 | 1 200 | 1,2,3 | 5m | 5-10 | 1/2 | 1e5 | twelve fifty | a few hundred | thousands'),
      ...unclear('ten percent | 10 percent of 200'),
      ...unclear('three quarters of a million | 50 cents | five dollars and fifty cents | 5 dollars 50'),
    ],
  );
  reads(
    diary,
    (words) => `start a timer for ${words}`,
    (minutes) => ['startTimer', { minutes }],
    [['forty-five minutes', 45], ...unclear('2 hours | 90 seconds | 2.5 minutes | two minutes and a half')],
  );
  reads(bank, same, (minAmount, maxAmount) => ['findLoans', { minAmount, maxAmount }], [
    ['find loans between five hundred and two thousand', 500, 2000],
  ]);

  it('asks about an optional one, and takes the answer', async () => {
    const request = 'find kettles under $1.200';
    expect((await talk(shop, request)).response).toEqual(QUESTION);
    expect((await talk(shop, [request, '1200'])).calls).toEqual([
      ['searchProducts', { query: 'kettles', maxPrice: 1200 }],
    ]);
  });

  it('makes no payment until each is clear', async () => {
    const request = 'send 50 to Tom and 1.200 to Ana';
    expect(await ask(payments, [request])).toEqual(QUESTION);
    expect((await talk(payments, [request, '1200'])).calls).toEqual([
      ['sendPayment', { recipient: 'Ana', amount: 1200 }],
      ['sendPayment', { recipient: 'Tom', amount: 50 }],
    ]);
  });

  it('sees no number in a plus sign', async () => {
    expect(await sureCalls(shop, ['add 2 KT-200 to my cart + where is order 5'])).toHaveLength(2);
  });

  it('reads a count', async () => {
    expect(await ask(shop, ['add a dozen KT-200 to my cart'])).toEqual([
      ['addToCart', { sku: 'KT-200', quantity: 12 }],
    ]);
  });

  it('keeps two requests apart', async () => {
    const calls = await ask(payments, ['send two hundred to Ana and fifty to Tom']);
    expect(calls.map(([, { amount }]) => amount)).toEqual([200, 50]);
  });
});

describe('dates', () => {
  reads(
    calendar,
    (words) => `list meetings ${words}`,
    (day) => ['listEvents', { date: `2030-${day}` }],
    [
      ...Object.entries({ 'monday last week': '05-06', 'monday this week': '05-13' }),
      ...unclear('two days before christmas | 3 days after my birthday | a week before the launch'),
      ...unclear('the day after | 3 days later | sunday last week'),
      ...Object.entries({
        ...{ 'last friday': '05-10', 'last wednesday': '05-08', 'this friday': '05-17', 'on sat': '05-18' },
        ...{
          'next monday': '05-20',
          'friday next week': '05-24',
          'on monday': '05-20',
          'since monday': '05-13',
        },
        ...{ 'the day before yesterday': '05-13', 'the day after tomorrow': '05-17', 'last night': '05-14' },
        ...{ '3 days ago': '05-12', 'two weeks ago': '05-01', 'twenty-five days ago': '04-20' },
        ...{ 'in twenty one days': '06-05', 'for tomorrow': '05-16', 'on the twenty first of June': '06-21' },
        ...{
          'on 13/02/2030': '02-13',
          'on 02/13/2030': '02-13',
          'on 2030/02/01': '02-01',
          'on 3/3/2030': '03-03',
        },
        ...{ 'on March 3, 2030': '03-03', 'date: 2030-01-02': '01-02', 'on Monday, June 3': '06-03' },
      }),
      ...unclear(
        'on 01/02/2026 | on 1.2.2026 at noon | on 3/4 | next friday | on March 3 | on Friday June 3',
      ),
      ...unclear('next week | last month | in March | this weekend | a few days ago | in the last 7 days'),
      ...unclear(
        'a week from friday | friday after next | on the first friday of june | the day before friday',
      ),
      ...unclear('on Feb 30 | on 2030-02-30 | from June 3 to June 5 | that I had on monday'),
    ],
  );
  reads(
    bank,
    (words) => `list transactions ${words}`,
    (day) => ['listTransactions', day ? { date: `2030-${day}` } : {}],
    [
      ['on monday', '05-13'],
      ['on March 3', '03-03'],
      ['now', undefined],
      ...unclear('on 01/02/2026 | a fortnight ago | on the 3rd | on Feb 30 | on 31/31/2030 | last year'),
    ],
  );
  reads(bank, same, (from, to) => ['getSpending', { from, to }], [
    ['spending from March 3 to March 10', '2030-03-03', '2030-03-10'],
    ['spending between last monday and yesterday', '2030-05-13', '2030-05-14'],
  ]);
  reads(bank, same, (date) => ['transferMoney', { recipient: 'Ana', amount: 50, date }], [
    ['transfer 50 to Ana in 3 days', '2030-05-18'],
    ['transfer 50 to Ana on March 3', '2031-03-03'],
    ['transfer to Ana on June 3 50 dollars'],
  ]);
  reads(diary, same, (name, args) => [name, args], [
    ['reserve a table last friday', 'reserveTable', { date: 'last friday' }],
    ['reserve a table tomorrow at 7pm', 'reserveTable', { date: 'tomorrow', time: '7pm' }],
    ['call a taxi tomorrow at 7pm', 'callTaxi', { pickupTime: '2030-05-16 19:00' }],
    ['show the menu for tomorrow', 'getMenu', { date: '16/05/2030' }],
  ]);

  it('does not fill an unclear one from an earlier call, or leave it out of a forced one', async () => {
    expect((await talk(calendar, ['list meetings today', 'and on 01/02/2031?'])).response).toEqual(QUESTION);
    expect(await ask(bank, ['on 01/02/2026'], { name: 'listTransactions' })).toEqual(QUESTION);
  });

  it('takes the fast path from the first turn, although the parser loads late', async () => {
    const tools = calendar.tools.map((tool) => ({ render: () => 'Nothing planned.', ...tool }));
    const settings = { FAST_PATH: 'on', OPENAI_BASE_URL: (await scriptedModel([])).url };
    const { say, close } = openRouter({ ...calendar, tools }, settings);
    expect(await say('list meetings the day before yesterday')).toMatchObject({
      servedBy: 'local',
      degraded: false,
    });
    await close();
  });

  it('is sure only of one that has a single reading', async () => {
    expect(await sureCalls(calendar, ['list meetings the day before yesterday'])).toEqual([
      { name: 'listEvents', arguments: { date: '2030-05-13' } },
    ]);
    for (const words of ['on friday', 'last monday', 'next monday', 'on June 3'])
      expect(await sureCalls(calendar, [`list meetings ${words}`])).toBeUndefined();
  });
});

describe('times', () => {
  reads(
    diary,
    (words) => `set an alarm ${words}`,
    (time) => ['setAlarm', { time }],
    [
      ...Object.entries({
        ...{ 'for three pm': '15:00', 'at 12am': '00:00', 'at 07:30': '07:30', 'for 6.45 p.m.': '18:45' },
        ...{
          'tonight at 8': '20:00',
          'at 7 in the morning': '07:00',
          'in 2 hours': '14:00',
          'at 19:05': '19:05',
        },
        ...{ 'at noon': '12:00', 'at 07:30 pm': '19:30' },
      }),
      ...unclear("at 3 | at 3:30 | at 3 o'clock | at half past three | at quarter to 5pm | at 25:00"),
      ...unclear(
        'at three thirty pm | at ten to 5pm | at 3pm Tokyo time | in an hour and a half | at 3pm NZDT',
      ),
    ],
  );
  const at = (day, hour) => new Date(2030, 4, day, hour).toISOString();
  reads(
    diary,
    (words) => `book a room ${words}`,
    (start, end) => ['bookRoom', { start, end }],
    [
      ['tomorrow 2-3pm', at(16, 14), at(16, 15)],
      ['on friday between 11 and 1pm', at(17, 11), at(17, 13)],
      ['tomorrow from 10pm to 1am', at(16, 22), at(17, 1)],
      ['tomorrow, please, at 3pm for 30 minutes', at(16, 15)],
      ['at 2030-07-01T15:00:00+02:00', '2030-07-01T13:00:00.000Z'],
      ...unclear('tomorrow | at 3pm | tomorrow at 3 | tomorrow 2-3 | tomorrow from 9am to 5'),
    ],
  );
  reads(diary, same, (time) => ['moveMeeting', { meetingId: '2', time }], [
    ['move meeting 2 to 3pm', '15:00'],
    ['move meeting 2 from 2pm to 3pm'],
  ]);
});

describe('codes', () => {
  it.each([
    ['^#W\\d+$', '#W2378156'],
    ['^#W\\d+$', '#W2378156', 'w2378156'],
    ['^W\\d+$', 'W2378156', '#W2378156'],
    ['^@\\w+$', '@ana_b'],
    ['^\\$[A-Z]+$', '$ACME'],
    ['^\\+\\d{8,15}$', '+14155550100'],
    ['^\\+\\d{8,15}$', '+14155550100', '+1 (415) 555-0100'],
    ['^\\(\\d{3}\\) \\d{3}-\\d{4}$', '(415) 555-0100'],
    ['^\\[[A-Z]+-\\d+\\]$', '[AB-12]'],
    ['^\\{[\\da-f-]+\\}$', '{0a-1b}'],
    ['^[A-Z]+-\\d+$', 'AB-12', '(AB-12)'],
    ['^[A-Z]\\d+[+#%]+$', 'C4++'],
    ['^\\d+\\(\\w\\)$', '501(c)'],
    ['^[A-Z]+\\d \\d[A-Z]+$', 'AB1 2CD'],
    ['^\\S+$', 'v1.2.3-rc.1'],
    ['^urn:\\w+:\\d+$', 'urn:isbn:12'],
    ['^\\p{Lu}\\d+$', 'Ä12'],
    [undefined, 'a1.b2--c3'],
    [undefined, '1042', '#1042'],
  ])('%s takes %s', async (pattern, orderId, typed = orderId) => {
    const assistant = orders({ pattern });
    for (const message of ['Where is my order X?', 'look up order X.', 'order: X', 'look up order X, please'])
      expect(await ask(assistant, [message.replace('X', () => typed)])).toEqual([['getOrder', { orderId }]]);
    expect(await ask(assistant, ['where is my order', 'Which?', `${typed}.`])).toEqual([
      ['getOrder', { orderId }],
    ]);
  });

  it('goes by the pattern or the description, whatever the name', async () => {
    for (const [schema, name] of [
      [{ pattern: '^#W\\d+$' }, 'name'],
      [{ description: "Such as '#W0000000'." }, 'order_id'],
    ])
      expect((await talk(orders(schema, name), 'Where is my order #W2378156?')).calls).toEqual([
        ['getOrder', { [name]: '#W2378156' }],
      ]);
  });
});

describe('paths and links', () => {
  it.each([
    ...[
      '/notes/a.txt',
      './a.txt',
      '../../a.txt',
      '~/notes/a.txt',
      'notes/a.txt',
      'a.txt',
      '.env',
      '/etc/hosts',
    ],
    ...['C:\\Users\\ana\\a.txt', 'C:/a.txt', '\\\\server\\share\\a.txt', '.\\a.txt', 'src/__init__.py'],
    ...[
      'a/.git/config',
      'report(1).pdf',
      '/move/and/list.txt',
      '$HOME/a.txt',
      '/données/été.md',
      '2030/01/02.md',
    ],
  ])('%s', async (path) => {
    for (const message of [
      'read X',
      'Can you read X?',
      'Read the file X.',
      'read the file (X)',
      'read file: X.',
      'read `X`',
    ])
      expect(await ask(files, [message.replace('X', () => path)])).toEqual([['readFile', { path }]]);
  });

  reads(files, same, (name, args) => [name, args], [
    ['list the directory /var/log/.', 'listDirectory', { path: '/var/log/' }],
    ['list the directory ~', 'listDirectory', { path: '~' }],
    ['list the directory ../..', 'listDirectory', { path: '../..' }],
    ['list the directory Documents', 'listDirectory', { path: 'Documents' }],
    ['read "C:\\My Files\\a.txt"', 'readFile', { path: 'C:\\My Files\\a.txt' }],
    ['read C:\\My Files\\a.txt'],
    ['write "hello" to /a/b.txt', 'writeFile', { path: '/a/b.txt', content: 'hello' }],
    ['move /a/b.txt to ~/c/', 'moveFile', { source: '/a/b.txt', destination: '~/c/' }],
    ['fetch https://a.example/b_(c)?d=1&e=#f.', 'fetchPage', { url: 'https://a.example/b_(c)?d=1&e=#f' }],
    ['fetch the page (https://a.example/b_(c))', 'fetchPage', { url: 'https://a.example/b_(c)' }],
    ['fetch <https://a.example/>', 'fetchPage', { url: 'https://a.example/' }],
    ['fetch a.example:8080/b?c=1!', 'fetchPage', { url: 'https://a.example:8080/b?c=1' }],
  ]);
});
