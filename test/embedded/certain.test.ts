import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { CERTAIN, SURE } from '../../src/embedded/embedded-router.js';
import { bank, files, payments, shop, weather } from './assistants.js';
import { predict } from './talk.js';

const reads = (name, description, shape, examples) => ({
  name,
  description,
  examples,
  parameters: z.object(shape),
  readOnly: true,
  execute: () => '',
});
const library = {
  name: 'library',
  instructions: '',
  tools: [
    reads('showMember', 'Show the details of a member.', { id: z.string().regex(/^M\d+$/) }, [
      'show the details of member M7',
      'show member M55',
      'details of member M9001',
    ]),
    reads('listLoans', 'List the loans, overdue or not.', { branch: z.enum(['east', 'west']).optional() }),
    reads('findBook', 'Find a book, film or record.', { format: z.string().optional() }),
    reads('getOpeningHours', 'Tell the opening hours.', {}, ['when do you open']),
    reads('listEvents', 'List the events of a day.', { date: z.string() }),
    reads('defineWord', 'Define a word.', { term: z.string() }),
  ],
};
const assistants = { library, shop, weather, payments, bank, files };
const lookedUp = [
  { role: 'assistant', text: '', calls: [{ id: 'a', name: 'getOrder', arguments: '{"orderId":"7"}' }] },
  { role: 'tool', callId: 'a', name: 'getOrder', content: '{}' },
];
const callsAt = async (threshold, name, texts) =>
  (await predict(assistants[name], [texts].flat(), threshold)).calls;

describe('nothing is left to guess in', () => {
  it.each([
    ['shop', 'where is order 1042', { orderId: '1042' }],
    ['shop', 'Where is order #1042?', { orderId: '1042' }],
    [
      'shop',
      ['where is order 7', ...lookedUp, 'It has shipped. Do you want the link?', 'where is order 8'],
      { orderId: '8' },
    ],
    ['shop', 'sales report for the month', { period: 'month' }],
    ['library', 'show the details of member M1042', { id: 'M1042' }],
    ['library', ['hello', 'Hello! How can I help?', 'show the details of member M1042'], { id: 'M1042' }],
    ['library', ['show member M1', 'M1 lives in Leeds.', 'member M2'], { id: 'M2' }],
    ['library', 'list my loans', {}],
    ['library', 'when do you open?', {}],
    ['library', 'define "quarto"', { term: 'quarto' }],
    ['bank', 'list the transactions of 2026-03-04', { date: '2026-03-04' }],
    ['files', 'read the file /notes/a.txt', { path: '/notes/a.txt' }],
  ])('%s: %j', async (name, texts, args) => {
    expect(await callsAt(CERTAIN, name, texts)).toMatchObject([{ arguments: args, probability: CERTAIN }]);
  });
});

describe('a sure call needs evidence for', () => {
  it.each([
    ['a name with no marked ends', 'weather', 'weather in Oslo'],
    ['free text that any word could fill', 'library', 'find a film'],
    ['a word that could stand for an open option', 'library', 'list overdue loans'],
    ['an option in another form', 'payments', 'I want to check my balance'],
    ['a day with no set form', 'library', 'list the events of tomorrow'],
    ['two values of one kind', 'payments', 'convert 5 USD to EUR'],
    ['a side effect', 'shop', 'cancel order 77'],
    [
      'an option that an earlier turn may have set',
      'library',
      ['I use the east branch', 'Noted.', 'list my loans'],
    ],
    ['what may answer a question', 'library', ['hello', 'Whose card is lost?', 'member M2']],
    ['thanks', 'library', ['when do you open', 'At nine.', 'thanks for the opening hours']],
  ])('%s', async (_, name, texts) => {
    expect(await callsAt(SURE, name, texts)).toHaveLength(1);
    expect(await callsAt(CERTAIN, name, texts)).toEqual([]);
  });
});
