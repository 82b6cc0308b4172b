import { z } from 'zod';

const reads = (name, description, parameters, rest = {}) => ({
  name,
  description,
  parameters,
  readOnly: true,
  execute: (args) => args,
  render: () => `${name} ran.`,
  ...rest,
});
const writes = (name, description, parameters, rest = {}) =>
  reads(name, description, parameters, { readOnly: false, ...rest });
const object = (properties, required) => ({ type: 'object', properties, required });
const assistant = (name, tools) => ({ name, instructions: 'Be brief.', tools });

/** zod, with a few examples. */
export const shop = assistant('shop', [
  reads('getOrder', 'Look up an order by its number.', z.object({ orderId: z.string() }), {
    examples: ['where is order 1042?', 'has my parcel shipped'],
  }),
  writes(
    'cancelOrder',
    'Cancel an order that has not shipped.',
    z.object({ orderId: z.string(), reason: z.string().optional() }),
    { examples: ['cancel order 77'] },
  ),
  reads(
    'searchProducts',
    'Search the catalogue for products.',
    z.object({ query: z.string(), maxPrice: z.number().optional(), inStock: z.boolean().optional() }),
    { examples: ['do you sell kettles', 'find red shoes under $50'] },
  ),
  writes(
    'addToCart',
    'Put a product in the cart.',
    z.object({ sku: z.string(), quantity: z.int().default(1) }),
  ),
  reads(
    'getSalesReport',
    'Report sales for a period.',
    z.object({ period: z.enum(['week', 'month', 'year']) }),
    {
      tiers: ['premium'],
    },
  ),
]);

/** JSON Schema, from descriptions alone. */
export const weather = assistant('weather', [
  reads(
    'get_weather',
    'Get the current weather in a city.',
    object({ city: { type: 'string' }, unit: { enum: ['celsius', 'fahrenheit'] } }, ['city']),
  ),
  reads(
    'get_forecast',
    'Get the forecast for the next few days.',
    object({ city: { type: 'string' }, days: { type: 'integer' } }, ['city']),
  ),
  reads('get_time', 'Tell the local time in a city.', object({ city: { type: 'string' } }, ['city'])),
  reads(
    'translate',
    'Translate a text into another language.',
    object({ text: { type: 'string' }, targetLanguage: { type: 'string' } }, ['text', 'targetLanguage']),
  ),
  reads('roll_dice', 'Roll a die.', object({ sides: { type: 'integer' } }, [])),
]);

export const calendar = assistant('calendar', [
  writes(
    'createEvent',
    'Schedule a meeting in the calendar.',
    z.object({
      title: z.string(),
      date: z.iso.date(),
      time: z.string().describe('HH:MM').optional(),
      attendees: z.array(z.email()).optional(),
    }),
  ),
  reads('listEvents', 'List the meetings on a day.', z.object({ date: z.iso.date() }), {
    examples: ["what's on my calendar today"],
  }),
  writes(
    'addTask',
    'Add a task to the to-do list.',
    z.object({
      text: z.string(),
      priority: z.enum(['low', 'normal', 'high']).optional(),
      tags: z.array(z.enum(['home', 'work'])).optional(),
    }),
  ),
  writes('sendEmail', 'Send an email.', z.object({ to: z.email(), subject: z.string(), body: z.string() })),
]);

export const payments = assistant('payments', [
  reads(
    'getBalance',
    'Show the balance of an account.',
    object({ account: { enum: ['checking', 'savings'] } }, []),
  ),
  writes(
    'sendPayment',
    'Send money to a person.',
    object({ recipient: { type: 'string' }, amount: { type: 'number' }, instant: { type: 'boolean' } }, [
      'recipient',
      'amount',
    ]),
  ),
  reads(
    'convertCurrency',
    'Convert an amount between currencies.',
    z.object({ amount: z.number(), fromCurrency: z.string(), toCurrency: z.string() }),
  ),
  reads('getStockPrices', 'Get share prices.', z.object({ symbols: z.array(z.string()) })),
  writes('freezeCard', 'Freeze a lost or stolen card.', z.object({})),
]);

export const bank = assistant('bank', [
  writes(
    'transferMoney',
    'Transfer money to a person.',
    z.object({ recipient: z.string(), amount: z.number(), date: z.iso.date().optional() }),
  ),
  reads('listTransactions', 'List the transactions of a day.', z.object({ date: z.iso.date().optional() })),
  reads('getSpending', 'Total the spending in a period.', z.object({ from: z.iso.date(), to: z.iso.date() })),
  reads('findLoans', 'Find loans.', z.object({ minAmount: z.number(), maxAmount: z.number() })),
]);

export const diary = assistant('diary', [
  writes('bookRoom', 'Book a room.', z.object({ start: z.iso.datetime(), end: z.iso.datetime().optional() })),
  writes('moveMeeting', 'Move a meeting.', z.object({ meetingId: z.string(), time: z.iso.time() })),
  writes('setAlarm', 'Set an alarm.', z.object({ time: z.string().describe('HH:MM') })),
  writes('startTimer', 'Start a timer.', z.object({ minutes: z.int() })),
  writes('reserveTable', 'Reserve a table.', z.object({ date: z.string(), time: z.string().optional() })),
  writes('callTaxi', 'Call a taxi.', z.object({ pickupTime: z.string().describe('YYYY-MM-DD HH:MM') })),
  reads('getMenu', 'Show the menu.', z.object({ date: z.string().describe('DD/MM/YYYY') })),
]);

export const files = assistant('files', [
  reads('readFile', 'Read a file.', z.object({ path: z.string().describe('The text file') })),
  reads('listDirectory', 'List a directory.', z.object({ path: z.string() })),
  writes('writeFile', 'Write a file.', z.object({ path: z.string(), content: z.string() })),
  writes('moveFile', 'Move a file.', z.object({ source: z.string(), destination: z.string() })),
  reads('fetchPage', 'Fetch a web page.', z.object({ url: z.url() })),
]);

/** An assistant whose one tool takes one value. */
export const orders = (schema, name = 'orderId') =>
  assistant('orders', [
    reads('getOrder', 'Look up an order.', object({ [name]: { type: 'string', ...schema } }, [name]), {
      examples: ['where is my order'],
    }),
  ]);
