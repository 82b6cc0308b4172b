import { stemOf } from './english.js';

// What people say in place of the words that tools are commonly named with.
const GROUPS = [
  'search find lookup browse seek locate',
  'create add new insert register save record log jot',
  'delete remove erase discard drop clear forget',
  'cancel stop abort terminate scrap',
  'update change edit modify amend rename adjust',
  'book reserve reservation schedule arrange appointment',
  'send forward',
  'email mail',
  'message text sms',
  'buy purchase',
  'refund reimburse return money',
  'transfer move pay wire',
  'convert exchange',
  'calculate compute math sum multiply divide',
  'summarize summarise summary shorten tldr',
  'order package parcel delivery shipment',
  'status track where progress arrive shipped',
  'price cost fee rate worth',
  'stock inventory available availability',
  'weather forecast temperature rain sunny snow umbrella cold hot warm windy',
  'task todo reminder remind',
  'note memo',
  'ticket issue problem complaint bug',
  'flight fly plane',
  'hotel accommodation stay room',
  'restaurant table dinner lunch',
  'meeting event calendar agenda',
  'music song track play',
  'film movie',
  'photo picture image pic',
  'product item',
  'user customer client person',
  'light lamp',
  'switch turn toggle',
  'complete finish done tick',
  'balance funds money',
  'list show',
].map((group) => group.split(' ').map(stemOf));

/** The stems that may stand for this one. */
export function synonymsOf(stem: string): string[] {
  return GROUPS.filter((group) => group.includes(stem)).flat();
}
