const WIDTH = 24;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

interface Terminal {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** One line that redraws itself on a terminal. It writes nothing anywhere else. */
export class ProgressBar {
  readonly #total: number;
  readonly #terminal: Terminal | undefined;
  readonly #startedAt = performance.now();
  readonly #doneBefore: number;
  #done: number;
  #failed = 0;
  #drawnAt = 0;

  constructor({ total, done = 0 }: { total: number; done?: number }, stream: Terminal = process.stderr) {
    this.#total = total;
    this.#doneBefore = done;
    this.#done = done;
    this.#terminal = stream.isTTY ? stream : undefined;
    this.#draw();
  }

  advance({ failed }: { failed: boolean }): void {
    this.#done++;
    if (failed) this.#failed++;
    if (this.#done === this.#total || performance.now() - this.#drawnAt >= REDRAW_MS) this.#draw();
  }

  clear(): void {
    this.#terminal?.write(CLEAR_LINE);
  }

  #draw(): void {
    this.#drawnAt = performance.now();
    const filled = '#'.repeat(Math.floor((WIDTH * this.#done) / this.#total)).padEnd(WIDTH, '-');
    const msEach = (this.#drawnAt - this.#startedAt) / (this.#done - this.#doneBefore);
    const seconds = Math.ceil((msEach * (this.#total - this.#done)) / 1000);
    const left = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
    const line = `[${filled}] ${this.#done}/${this.#total}, ${this.#failed} failed${Number.isFinite(seconds) ? `, ${left} left` : ''}`;
    // A line that wraps could not be cleared.
    this.#terminal?.write(CLEAR_LINE + line.slice(0, (this.#terminal.columns || 80) - 1));
  }
}
