import { describe, expect, it } from 'vitest';
import { accuracy, ask, call, learn, STRING, tool, traffic, turn } from './made-up.js';

const INTEGER = { type: 'integer' };
const COUNTS = ['one', 'two', 'three', 'four'];

function learned(tools, make, count = 300) {
  const model = learn(tools, traffic(count, make));
  return { model, right: accuracy(model, make) };
}

describe('typed arguments', () => {
  it('gives numbers, integers, booleans and options the types of the schema', () => {
    const tools = [
      tool(
        'quote',
        {
          weight: { type: 'number' },
          boxes: INTEGER,
          insured: { type: 'boolean' },
          speed: { enum: ['NEXT_DAY', 'ECONOMY'] },
        },
        ['weight', 'boxes'],
      ),
    ];
    const { model, right } = learned(tools, ({ pick, below }) => {
      const [weight, boxes] = [below(4000) / 4 + 1, 1 + below(4)];
      const [cover, insured] = pick([[''], [' with cover', true], [' without cover', false]]);
      const [pace, speed] = pick([[''], [', overnight', 'NEXT_DAY'], [', no rush', 'ECONOMY']]);
      const count = pick([boxes, COUNTS[boxes - 1]]);
      const message = pick([
        `ship ${count} boxes of ${weight} kg`,
        `price for ${weight}kg in ${count} boxes`,
      ]);
      return turn(message + cover + pace, [call('quote', { weight, boxes, insured, speed })]);
    });
    expect(right).toBeGreaterThan(0.95);
    expect(ask(model, 'ship three boxes of 1,250.5 kg without cover, overnight').calls).toEqual([
      { name: 'quote', arguments: { weight: 1250.5, boxes: 3, insured: false, speed: 'NEXT_DAY' } },
    ]);
  });

  it('fills lists, nested objects and lists of objects, through references and nullable branches', () => {
    const order = tool('order', {
      lines: { type: 'array', items: { $ref: '#/$defs/line' } },
      address: { type: 'object', properties: { town: STRING }, required: ['town'] },
      note: { anyOf: [STRING, { type: 'null' }] },
    });
    order.parameters.$defs = { line: { type: 'object', properties: { item: STRING, count: INTEGER } } };
    const { right } = learned(
      [order, tool('invite', { guests: { type: 'array', items: STRING } })],
      (random) => {
        const { pick, below, word, name } = random;
        const lines = Array.from({ length: 1 + below(3) }, () => ({ item: word(), count: 1 + below(9) }));
        const [town, note] = [name(), pick([null, word()])];
        const guests = Array.from({ length: 1 + below(3) }, name);
        const listed = lines.map(({ item, count }) => `${count} ${item}`).join(' and ');
        return pick([
          turn(`send ${listed} to ${town}${note ? `, marked ${note}` : ''}`, [
            call('order', { lines, address: { town }, note }),
          ]),
          turn(`invite ${guests.join(', ')} to the party`, [call('invite', { guests })]),
        ]);
      },
    );
    expect(right).toBeGreaterThan(0.95);
  });

  it('fills a list of options that are said in other words', () => {
    const said = { wifi: 'internet', pool: 'somewhere to swim', parking: 'room for the car' };
    const tools = [tool('findHotel', { needs: { type: 'array', items: { enum: Object.keys(said) } } })];
    const { right } = learned(tools, ({ pick, below }) => {
      const needs = [...new Set(Array.from({ length: 1 + below(3) }, () => pick(Object.keys(said))))];
      return turn(`a hotel with ${needs.map((need) => pick([need, said[need]])).join(' and ')}`, [
        call('findHotel', { needs }),
      ]);
    });
    expect(right).toBeGreaterThan(0.9);
  });

  it('leaves out a required value that is not there, with a low probability', () => {
    const { model } = learned([tool('seat', { row: INTEGER })], ({ below }) => {
      const row = below(900);
      return turn(`seat me in row ${row}`, [call('seat', { row })]);
    });
    for (const message of ['seat me in row', 'seat me in row 2.5', 'seat me in row nine']) {
      const { calls, probability } = ask(model, message);
      expect(calls).toEqual([{ name: 'seat', arguments: {} }]);
      expect(probability).toBeLessThan(0.1);
    }
  });
});

describe('values that the model normalised', () => {
  it('spells a copied value as the model does', () => {
    const { model } = learned([tool('price', { symbol: STRING })], ({ word }) => {
      const symbol = word();
      return turn(`how is ${symbol} trading`, [call('price', { symbol: symbol.toUpperCase() })]);
    });
    expect(ask(model, 'how is wxyz trading').calls[0].arguments).toEqual({ symbol: 'WXYZ' });
  });

  it('works out dates from today, and times from the clock, in a language it was never told of', () => {
    const weekdays = ['domingo', 'lunes', 'martes', 'miércoles', 'jueves', 'viernes', 'sábado'];
    const months =
      'enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre'.split(' ');
    const dayAt = (day) => new Date(Date.UTC(2031, 0, day));
    const iso = (day) => dayAt(day).toISOString().slice(0, 10);
    const make = ({ pick, below }) => {
      const [today, soon, far] = [below(700), 1 + below(6), 1 + below(200)];
      const [when, offset] = pick([
        ['hoy', 0],
        ['mañana', 1],
        [`el ${weekdays[dayAt(today + soon).getUTCDay()]}`, soon],
        [`el ${dayAt(today + far).getUTCDate()} de ${months[dayAt(today + far).getUTCMonth()]}`, far],
      ]);
      const [hour, minutes, half] = [1 + below(11), 10 + below(50), pick(['am', 'pm'])];
      const time = `${String(hour + (half === 'pm' ? 12 : 0)).padStart(2, '0')}:${minutes}`;
      const calls = [call('cita', { date: iso(today + offset), time })];
      return turn(`una cita ${when} a las ${hour}:${minutes} ${half}`, calls, '', iso(today));
    };
    expect(learned([tool('cita', { date: STRING, time: STRING })], make, 600).right).toBeGreaterThan(0.9);
  });
});

describe('several calls in one round', () => {
  it('calls one tool for each value, and two tools together', () => {
    const tools = [
      tool('weather', { town: STRING, unit: { enum: ['C', 'F'] } }),
      tool('news', { topic: STRING }),
    ];
    const { right } = learned(tools, ({ pick, name, word }) => {
      const [one, two, topic] = [name(), name(), word()];
      const [scale, unit] = pick([
        ['celsius', 'C'],
        ['fahrenheit', 'F'],
      ]);
      const weather = (town) => call('weather', { town, unit });
      return pick([
        turn(`weather in ${one} in ${scale}`, [weather(one)]),
        turn(`weather in ${one} and ${two} in ${scale}`, [weather(one), weather(two)]),
        turn(`headlines about ${topic}`, [call('news', { topic })]),
        turn(`headlines about ${topic} and weather in ${one} in ${scale}`, [
          call('news', { topic }),
          weather(one),
        ]),
      ]);
    });
    expect(right).toBeGreaterThan(0.95);
  });
});

describe('dialogues', () => {
  const tools = [tool('search', { town: STRING, guests: INTEGER }), tool('book', { roomId: STRING })];
  const make = ({ pick, below, name, word }) => {
    const [town, other, guests, index] = [name(), name(), 2 + below(30), below(3)];
    const rooms = () => Array.from({ length: 3 }, () => ({ id: `r_${word()}`, title: `${name()} Lodge` }));
    const result = { rooms: rooms() };
    const choice = pick([`the ${['first', 'second', 'last'][index]} one`, result.rooms[index].title]);
    const isChanged = below(2) === 0;
    const search = (where, found) => [call('search', { town: where, guests }, found)];
    return [
      turn(`I need a room in ${town}`, [], 'For how many guests?'),
      turn(
        pick([`${guests}`, `we are ${guests}`]),
        search(town, isChanged ? { rooms: rooms() } : result),
        'I found three.',
      ),
      ...(isChanged ? [turn(`what about ${other} instead`, search(other, result), 'I found three.')] : []),
      turn(`take ${choice}`, [call('book', { roomId: result.rooms[index].id }, 'ok')], 'It is booked.'),
      turn(pick(['thanks', 'great, bye']), [], 'Goodbye.'),
    ];
  };
  const { model, right } = learned(tools, make, 150);

  it('takes values from earlier messages, calls and results, and knows when no call is due', () => {
    expect(right).toBeGreaterThan(0.97);
  });

  it('goes on when the replies are the router’s own', () => {
    const inOutage = (random) =>
      make(random).map((one) => ({ ...one, reply: 'Sorry, try again in 5 minutes.' }));
    expect(accuracy(model, inOutage)).toBeGreaterThan(0.95);
  });
});

describe('scripts without spaces', () => {
  it.each([
    ['Chinese', '山河林海石田江湖云松', ['请问*的天气怎么样', '查一下*天气'], ['播放*的歌', '我想听*唱的歌']],
    [
      'Japanese',
      'カキクサシスタチナマ',
      ['*の天気を教えて', '明日の*は晴れますか'],
      ['*の曲をかけて', '*を聴きたい'],
    ],
    ['Thai', 'กขคงจชดตนบ', ['อากาศที่*เป็นอย่างไร', 'พยากรณ์อากาศ*หน่อย'], ['เปิดเพลงของ*ให้ฟัง', 'อยากฟังเพลง*หน่อย']],
  ])('finds tools and values in %s', (_, letters, weather, music) => {
    const tools = [tool('weather', { value: STRING }), tool('music', { value: STRING })];
    const { right } = learned(tools, ({ pick, below }) => {
      const value = Array.from({ length: 2 + below(3) }, () => pick(letters)).join('');
      const [name, frames] = pick(Object.entries({ weather, music }));
      return turn(pick(frames).replace('*', value), [call(name, { value })]);
    });
    expect(right).toBeGreaterThan(0.95);
  });
});
