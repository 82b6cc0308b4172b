import { el } from '../ui/dom.js';
import { formatCount } from '../ui/format.js';
import { icon } from '../ui/icon.js';

const HINT = 'Enter sends. Shift+Enter adds a line.';
const hasKeyboard = matchMedia('(hover: hover)');

/** The message box, with Send and Stop. */
export class Composer {
  maxChars = Number.POSITIVE_INFINITY;
  #input = el('textarea', {
    rows: 1,
    dir: 'auto',
    placeholder: 'Write a message…',
    'aria-label': 'Message',
    'aria-describedby': 'composer-hint',
  });
  #sendButton = el('button', { class: 'button primary', 'aria-label': 'Send', title: 'Send' }, icon('send'));
  #stopButton = el('button', { type: 'button', class: 'button' }, icon('stop'), 'Stop');
  #hint = el('p', { id: 'composer-hint', 'aria-live': 'polite' });
  /** @type {{ isBusy: boolean, stop?: () => void }} */
  #thread = { isBusy: false };
  element = el(
    'form',
    { class: 'composer' },
    el('div', { class: 'composer-box' }, this.#input, this.#stopButton, this.#sendButton),
    this.#hint,
  );

  /** @param {(message: string) => void} send */
  constructor(send) {
    this.element.addEventListener('submit', (event) => {
      event.preventDefault();
      if (this.#sendButton.disabled) return;
      const message = this.#input.value.trim();
      this.#input.value = '';
      this.focus();
      send(message);
    });
    this.#stopButton.addEventListener('click', () => {
      this.#thread.stop?.();
      this.focus();
    });
    this.#input.addEventListener('input', () => this.#update());
    this.#input.addEventListener('keydown', (event) => {
      if (event.isComposing) return;
      if (event.key === 'Escape') this.#thread.stop?.();
      if (event.key !== 'Enter' || event.shiftKey || !hasKeyboard.matches) return;
      event.preventDefault();
      this.element.requestSubmit();
    });
  }

  /** @param {{ isBusy: boolean, stop?: () => void }} thread */
  follow(thread) {
    this.#thread = thread;
    this.#update();
  }

  /** Not on a touch screen, where the keyboard would cover the page. */
  focus() {
    if (hasKeyboard.matches) this.#input.focus();
  }

  #update() {
    const { length } = [...this.#input.value.trim()];
    const isTooLong = length > this.maxChars;
    const hint = isTooLong ? `A message can have at most ${formatCount(this.maxChars)} characters.` : HINT;
    if (this.#hint.textContent !== hint) this.#hint.textContent = hint;
    this.#input.ariaInvalid = String(isTooLong);
    this.#sendButton.disabled = this.#thread.isBusy || length === 0 || isTooLong;
    this.#sendButton.hidden = this.#thread.stop !== undefined;
    this.#stopButton.hidden = !this.#sendButton.hidden;
  }
}
