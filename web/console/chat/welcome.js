/** @import { Assistant } from '../../types.js' */
import { el } from '../ui/dom.js';
import { sentenceCase } from '../ui/format.js';
import { icon, logo } from '../ui/icon.js';

/**
 * What a new conversation shows.
 * @param {Assistant} assistant
 * @param {(message: string) => void} send
 */
export function welcome({ name, model, starters }, send) {
  const routing = model
    ? `${model} picks the tools. Each call is checked, run and shown here.`
    : 'No model is configured, so the embedded router picks the tools. Set OPENAI_API_KEY or OPENAI_BASE_URL to add one.';
  /** @param {string} starter */
  const starterButton = (starter) =>
    el('button', { type: 'button', onclick: () => send(starter) }, el('span', {}, starter), icon('send'));
  return el(
    'div',
    { class: 'welcome' },
    logo(48),
    el('h2', {}, sentenceCase(name)),
    el('p', {}, routing),
    el(
      'div',
      { class: 'starters', role: 'group', 'aria-label': 'Starter prompts' },
      ...starters.map(starterButton),
    ),
  );
}
