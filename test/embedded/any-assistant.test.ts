import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { calendar, payments, shop, weather } from './assistants.js';
import { talk } from './talk.js';

// A Wednesday.
beforeAll(() => vi.useFakeTimers({ toFake: ['Date'], now: new Date(2030, 4, 15, 12) }));
afterAll(() => vi.useRealTimers());

/** Each row: a message or a conversation, then the calls of its last turn. */
function routes(assistant, rows) {
  it.each(rows.map(([messages, ...calls]) => [messages, calls]))('%j', async (messages, calls) => {
    expect((await talk(assistant, messages)).calls).toEqual(calls);
  });
}

describe('a shop, from a few examples', () => {
  const order = (orderId) => ['getOrder', { orderId }];
  routes(shop, [
    ['track order #A-5531 please', order('A-5531')],
    ['my package 88123 still has not arrived, any news?', order('88123')],
    ['whats up with oredr 4410', order('4410')],
    ['where are orders 12 and 15', order('12'), order('15')],
    ["don't cancel order 31, just track the parcel", order('31')],
    [
      'cancel 5512 because it is the wrong size',
      ['cancelOrder', { orderId: '5512', reason: 'it is the wrong size' }],
    ],
    ['do you sell wool socks', ['searchProducts', { query: 'wool socks' }]],
    ["I'm looking for a desk lamp under $40", ['searchProducts', { query: 'desk lamp', maxPrice: 40 }]],
    ['search for teapots that are in stock', ['searchProducts', { query: 'teapots', inStock: true }]],
    ['add 3 of KT-200 to my cart', ['addToCart', { sku: 'KT-200', quantity: 3 }]],
    ['where is order 9 and do you sell mugs?', order('9'), ['searchProducts', { query: 'mugs' }]],
    [['where is order 1042', 'and 1043?'], order('1043')],
    [
      ['where is order 1042', 'cancel it'],
      ['cancelOrder', { orderId: '1042' }],
    ],
    [['where is my order', "it's 7781"], order('7781')],
    [
      ['where is my order', 'actually, do you sell mugs'],
      ['searchProducts', { query: 'mugs' }],
    ],
    [['where is my order', 'never mind']],
    [
      ['find kettles', 'under $30'],
      ['searchProducts', { query: 'kettles', maxPrice: 30 }],
    ],
    ['who won the world cup in 2018'],
    ['please do not cancel order 44'],
    ['cancel my order, the number is 4432', ['cancelOrder', { orderId: '4432' }]],
    ['cancel order 5 and order 6', ['cancelOrder', { orderId: '5' }], ['cancelOrder', { orderId: '6' }]],
    ['show order 6 and cancel order 5', order('6'), ['cancelOrder', { orderId: '5' }]],
    // The read waits behind the approval.
    ['cancel order 5 and show order 6', ['cancelOrder', { orderId: '5' }]],
    [['where is order 5', 'can you look up another order']],
  ]);
});

describe('weather, from descriptions in JSON Schema', () => {
  const now = (city, unit) => ['get_weather', { city, unit }];
  routes(weather, [
    ["What's the weather in New York?", now('New York')],
    ['weather in san francisco in fahrenheit', now('san francisco', 'fahrenheit')],
    ['is it raining in Oslo right now', now('Oslo')],
    ['how cold is it in Oslo', now('Oslo')],
    ['weather in St. Louis', now('St. Louis')],
    ['Tokyo weather', now('Tokyo')],
    ['5 day forecast for Rio de Janeiro', ['get_forecast', { city: 'Rio de Janeiro', days: 5 }]],
    ['what time is it in Lima', ['get_time', { city: 'Lima' }]],
    ['weather in Paris and London', now('Paris'), now('London')],
    ['weather in Paris and the time in Delhi', now('Paris'), ['get_time', { city: 'Delhi' }]],
    ['what is the weather and time in Cairo', now('Cairo'), ['get_time', { city: 'Cairo' }]],
    [
      'translate "what is the weather" into French',
      ['translate', { text: 'what is the weather', targetLanguage: 'French' }],
    ],
    ['translate good morning to German', ['translate', { text: 'good morning', targetLanguage: 'German' }]],
    ['roll a 20 sided die', ['roll_dice', { sides: 20 }]],
    [['weather in Paris', 'what about Rome?'], now('Rome')],
    [['weather in Paris', 'in fahrenheit please'], now('Paris', 'fahrenheit')],
    [
      ['weather in Paris', 'and what time is it there?'],
      ['get_time', { city: 'Paris' }],
    ],
    [["what's the weather like?", 'Buenos Aires'], now('Buenos Aires')],
    [['weather in Paris', 'thanks, that is great']],
    [['weather in Paris', 'tell me a joke']],
    ['I had a great time yesterday'],
  ]);
});

describe('a calendar: dates, times and lists', () => {
  routes(calendar, [
    ['what meetings do I have tomorrow', ['listEvents', { date: '2030-05-16' }]],
    ['show my agenda for Friday', ['listEvents', { date: '2030-05-17' }]],
    ['list events on 3rd of June', ['listEvents', { date: '2030-06-03' }]],
    [
      'schedule "Budget review" on 2030-07-01 at 3pm with ana@example.com and bo@example.com',
      [
        'createEvent',
        {
          title: 'Budget review',
          date: '2030-07-01',
          time: '15:00',
          attendees: ['ana@example.com', 'bo@example.com'],
        },
      ],
    ],
    [
      'book a meeting called sprint planning next Monday at 9:30',
      ['createEvent', { title: 'sprint planning', date: '2030-05-20', time: '09:30' }],
    ],
    ...[
      ['from 2 to 3pm', '14:00'],
      ['from 2:30 until 4 pm', '14:30'],
      ['between 11 and 1pm', '11:00'],
      ['from 10 to noon', '10:00'],
      ['from 11 till 1am', '23:00'],
      ['from 9am to 5pm', '09:00'],
      ['from 14:00 to 15:00', '14:00'],
      ['from 08:00 to 9pm', '08:00'],
      ['2-3pm', '14:00'],
      ['9:15am-10am', '09:15'],
    ].map(([range, time]) => [
      `schedule "Review" tomorrow ${range}`,
      ['createEvent', { title: 'Review', date: '2030-05-16', time }],
    ]),
    ['remind me to call mum', ['addTask', { text: 'call mum' }]],
    ['add buy milk to my todo list', ['addTask', { text: 'buy milk' }]],
    [
      'add a high priority task: renew the passport',
      ['addTask', { text: 'renew the passport', priority: 'high' }],
    ],
    [
      'add task "file taxes" tagged home and work',
      ['addTask', { text: 'file taxes', tags: ['home', 'work'] }],
    ],
    [
      'email jo@example.com subject: Lunch body: Are you free at noon?',
      ['sendEmail', { to: 'jo@example.com', subject: 'Lunch', body: 'Are you free at noon?' }],
    ],
    [
      ['schedule a meeting tomorrow', 'Design sync'],
      ['createEvent', { title: 'Design sync', date: '2030-05-16' }],
    ],
    [
      ['what is on my calendar today', 'and tomorrow?'],
      ['listEvents', { date: '2030-05-16' }],
    ],
  ]);
});

describe('payments: amounts, flags and currencies', () => {
  routes(payments, [
    ["what's my savings balance", ['getBalance', { account: 'savings' }]],
    ['how much money do I have in checking', ['getBalance', { account: 'checking' }]],
    ['send $1,250.50 to Maria Lopez', ['sendPayment', { recipient: 'Maria Lopez', amount: 1250.5 }]],
    [
      'pay Tom twenty five dollars, instant',
      ['sendPayment', { recipient: 'Tom', amount: 25, instant: true }],
    ],
    ['transfer 40 to sam, not instant', ['sendPayment', { recipient: 'sam', amount: 40, instant: false }]],
    ['convert 100 USD to EUR', ['convertCurrency', { amount: 100, fromCurrency: 'USD', toCurrency: 'EUR' }]],
    [
      'how much is 50 euros in yen',
      ['convertCurrency', { amount: 50, fromCurrency: 'EUR', toCurrency: 'JPY' }],
    ],
    ['stock prices for AAPL, MSFT and NVDA', ['getStockPrices', { symbols: ['AAPL', 'MSFT', 'NVDA'] }]],
    [
      'check my balance then send $5 to Jo',
      ['getBalance', {}],
      ['sendPayment', { recipient: 'Jo', amount: 5 }],
    ],
    ['I lost my card!', ['freezeCard', {}]],
    [
      ['send money to Ana', '30'],
      ['sendPayment', { recipient: 'Ana', amount: 30 }],
    ],
    [
      ['make a payment', 'Ana', '$12'],
      ['sendPayment', { recipient: 'Ana', amount: 12 }],
    ],
    ["don't send Tom $50"],
  ]);
});
