import type { Writable } from 'node:stream';

const COLOURS = { dim: 2, red: 31, green: 32, yellow: 33 };

export type Colour = keyof typeof COLOURS;

/** Without the characters that could move the cursor, retitle the window or reorder a line. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '');
}

/** The one way to the terminal or pipe, so that nothing reaches it unfiltered. */
export class Screen {
  readonly #stream: Writable;
  readonly #hasColours: boolean;
  #isMidLine = false;

  constructor(stream: Writable & { hasColors?(): boolean }) {
    this.#stream = stream;
    this.#hasColours = stream.hasColors?.() ?? false;
  }

  /** Continues the current line. */
  text(text: string): void {
    const shown = printable(text);
    if (!shown) return;
    this.#stream.write(shown);
    this.#isMidLine = !shown.endsWith('\n');
  }

  /** Exactly one line of its own. */
  note(text: string, colour: Colour): void {
    const shown = printable(text).replace(/[\n\t]+/g, ' ');
    this.endLine();
    this.#stream.write(this.#hasColours ? `\x1b[${COLOURS[colour]}m${shown}\x1b[0m\n` : `${shown}\n`);
  }

  endLine(): void {
    if (this.#isMidLine) this.text('\n');
  }
}
