import { expect, it } from 'vitest';
import assistant from '../../src/dating/index.js';
import { tidyBio } from '../../src/dating/writing/bio.js';
import { openerFault } from '../../src/dating/writing/openers.js';
import { startApp } from '../support/test-app.js';

it.each([
  ['Here\'s your new bio:\n\n"Potter. Runner?"\n\nLet me know if you want changes!', 'Potter. Runner?'],
  [
    'Potter and runner.\nLet me know your favourite route.',
    'Potter and runner.\nLet me know your favourite route.',
  ],
  ["I'm sorry, but I can't help with that request.", undefined],
  ["I can't resist a pottery class. You?", "I can't resist a pottery class. You?"],
])("a model's %j gives the bio %j", (written, bio) => expect(tidyBio(written)).toBe(bio));

it('takes a greeting by name for a bare one', () => {
  expect(openerFault('Hey Sarah, how are you?')).toBe('is a bare greeting');
  expect(openerFault('Hey Sarah, how is the pottery going?')).toBeUndefined();
});

it.each(['Thanks for the help!', 'thank you for all the advice'])(
  '%j is answered as thanks',
  async (message) => {
    const { chat } = await startApp({ assistant });
    expect((await chat(message)).response).toMatch(/^Glad it helps|^You are welcome/);
  },
);
