import { describe, expect, test } from 'vitest';
import { delta, fragment, scripted, sse } from './ask-model.js';

const _ = undefined;

describe('puts calls together', () => {
  const A = 'lookup {"q":"a"}';
  const B = 'lookup {"q":"b"}';
  // Each fragment is [index, id, name, arguments].
  test.each([
    [
      'numbered from 1',
      [
        [1, 'x', 'lookup', '{"q":'],
        [1, _, _, '"a"}'],
      ],
      [A],
    ],
    [
      'interleaved',
      [
        [0, 'x', 'lookup', '{"q":'],
        [1, 'y', 'lookup', '{"q":'],
        [0, _, _, '"a"}'],
        [1, _, _, '"b"}'],
      ],
      [A, B],
    ],
    [
      'by id with no index',
      [
        [_, 'x', 'lookup', '{"q":'],
        [_, 'y', 'lookup', '{"q":"b"}'],
        [_, 'x', _, '"a"}'],
      ],
      [A, B],
    ],
    [
      'by name with no index or id',
      [
        [_, _, 'lookup', '{"q":'],
        [_, _, _, '"a"}'],
        [_, _, 'lookup', '{"q":"b"}'],
      ],
      [A, B],
    ],
    [
      'that share an index',
      [
        [0, 'x', 'lookup', '{"q":"a"}'],
        [0, 'y', 'lookup', '{"q":"b"}'],
      ],
      [A, B],
    ],
    [
      'that share an index and have no id',
      [
        [0, _, 'lookup', '{"q":"a"}'],
        [0, _, 'pay', '{}'],
      ],
      [A, 'pay {}'],
    ],
    [
      'that share an index and an id',
      [
        [0, 'x', 'lookup', '{"q":"a"}'],
        [0, 'x', 'lookup', '{"q":"b"}'],
      ],
      [A, B],
    ],
    [
      'that share an id only',
      [
        [0, 'x', 'lookup', ''],
        [0, _, _, '{"q":"a"}'],
        [1, 'x', 'lookup', ''],
        [1, 'x', _, '{"q":"b"}'],
      ],
      [A, B],
    ],
    [
      'repeated under several indexes',
      [
        [0, 'x', 'lookup', ''],
        [1, 'x', 'lookup', '{"q":"a"}'],
        [2, 'x', 'lookup', '{"q":"a"}'],
      ],
      [A],
    ],
    [
      'whose index grows with each piece',
      [
        [0, 'x', 'lookup', ''],
        [1, _, _, '{"q":'],
        [2, _, _, '"a"}'],
      ],
      [A],
    ],
    [
      'that are equal but have their own ids',
      [
        [0, 'x', 'pay', '{}'],
        [0, 'y', 'pay', '{}'],
        [0, 'z', 'pay', '{}'],
      ],
      ['pay {}', 'pay {}', 'pay {}'],
    ],
    [
      'whose id changes or goes blank',
      [
        [0, 'x', 'lookup', '{"q"'],
        [0, 'y', _, ':"a'],
        [0, '', _, '"}'],
      ],
      [A],
    ],
    [
      'whose id changes while the name is restated',
      [
        [0, 'x', 'lookup', '{"q"'],
        [0, 'y', 'lookup', ':"a"}'],
      ],
      [A],
    ],
    [
      'whose id comes apart from the name',
      [
        [0, 'x', _, _],
        [0, _, 'lookup', '{"q":"a"}'],
      ],
      [A],
    ],
    [
      'whose name is restated or blank',
      [
        [0, 'x', 'lookup', '{"q"'],
        [0, _, 'lookup', ':"a'],
        [0, _, '', '"}'],
      ],
      [A],
    ],
    [
      'whose name is split',
      [
        [0, 'x', 'look', ''],
        [0, _, 'up', '{"q":"a"}'],
      ],
      [A],
    ],
    [
      'whose arguments accumulate',
      [
        [0, 'x', 'lookup', '{"q"'],
        [0, _, _, '{"q":"a'],
        [0, _, _, '{"q":"a"}'],
      ],
      [A],
    ],
    [
      'whose arguments come again at the end',
      [
        [0, 'x', 'lookup', '{"q": '],
        [0, _, _, '"a"}'],
        [0, 'x', 'lookup', '{"q":"a"}'],
      ],
      [A],
    ],
    [
      'that open with a placeholder',
      [
        [0, 'x', 'lookup', '{}'],
        [0, _, _, '{"q":'],
        [0, _, _, '"a"}'],
      ],
      [A],
    ],
    [
      'whose pieces only look like repeats',
      [
        [0, 'x', 'lookup', '{"q":'],
        [0, _, _, '{"q":'],
        [0, _, _, '"{"}}'],
      ],
      ['lookup {"q":{"q":"{"}}'],
    ],
    [
      'with empty, absent or null arguments',
      [
        [0, 'x', 'pay', ''],
        [1, 'y', 'pay', _],
        [2, 'z', 'pay', 'null'],
      ],
      ['pay {}', 'pay {}', 'pay {}'],
    ],
    ['whose arguments are an object', [[0, 'x', 'lookup', { q: 'a' }]], [A]],
    ['with template tokens on the name', [[0, 'x', 'lookup<|channel|>commentary', '{"q":"a"}']], [A]],
    ['without guessing the nearest name', [[0, 'x', 'lookups', '{}']], ['lookups {}']],
  ])('%s', async (_name, fragments, expected) => {
    const step = sse(...fragments.map((parts) => fragment(...parts)), delta({}, 'tool_calls'));
    const reply = await (await scripted([step])).ask({ stream: true });
    expect(reply.calls).toEqual(expected);
    expect(reply.message.calls.some(({ cutOff }) => cutOff)).toBe(false);
  });
});
