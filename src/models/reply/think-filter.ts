const OPEN = '<think>';
const CLOSE = '</think>';

/** Removes a leading think block from text that arrives in pieces. Text that is only blank gives nothing. */
export class ThinkFilter {
  #state: 'start' | 'thinking' | 'after' | 'visible' = 'start';
  #blank = '';
  #held = '';

  /** The part of the piece, and of what was held back, that is now known to be visible. */
  push(piece: string): string {
    if (this.#state === 'visible') return piece;
    const text = this.#held + piece;
    this.#held = '';

    if (this.#state === 'thinking') {
      const end = text.indexOf(CLOSE);
      if (end >= 0) return this.#enter('after', text.slice(end + CLOSE.length));
      this.#held = text.slice(-CLOSE.length);
      return '';
    }
    const start = text.trimStart();
    if (this.#state === 'after') return start && this.#enter('visible', start);
    if (start.startsWith(OPEN)) return this.#enter('thinking', start.slice(OPEN.length));
    if (!OPEN.startsWith(start)) return this.#enter('visible', this.#blank + text);
    this.#blank += text.slice(0, text.length - start.length);
    this.#held = start;
    return '';
  }

  /** What was held back as the possible start of a tag. */
  end(): string {
    return this.#state === 'start' && this.#held ? this.#blank + this.#held : '';
  }

  #enter(state: 'thinking' | 'after' | 'visible', rest: string): string {
    this.#state = state;
    return this.push(rest);
  }
}
