import { el, fill } from '../ui/dom.js';

const NEAR_END_PX = 40;

/** Scrolls with a growing reply, until the reader scrolls up or opens a card. */
export class Transcript {
  #content = el('div');
  #follows = false;
  #lastTop = 0;
  element = el('div', { class: 'transcript' }, this.#content);

  constructor() {
    const { element } = this;
    element.addEventListener('scroll', () => {
      const { scrollTop, scrollHeight, clientHeight } = element;
      if (scrollHeight - scrollTop - clientHeight < NEAR_END_PX) this.#follows = true;
      else if (scrollTop < this.#lastTop) this.#follows = false;
      this.#lastTop = scrollTop;
    });
    element.addEventListener('click', ({ target }) => {
      if (target instanceof Element && target.closest('summary')) this.#follows = false;
    });
    const observer = new ResizeObserver(() => this.#follows && this.followEnd());
    observer.observe(element);
    observer.observe(this.#content);
  }

  /**
   * @param {Element} content
   * @param {{ atEnd: boolean }} options
   */
  show(content, { atEnd }) {
    fill(this.#content, content);
    this.#follows = atEnd;
    this.element.scrollTop = atEnd ? this.element.scrollHeight : 0;
  }

  followEnd() {
    this.#follows = true;
    this.element.scrollTop = this.element.scrollHeight;
  }
}
