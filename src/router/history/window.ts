import { estimateTokenCount } from 'tokenx';
import type { Message } from '../../models/message.js';
import { tryParseJson } from '../../tools/json.js';
import { shortenJson } from '../../tools/shorten-json.js';

/** One earlier turn. The window is only ever cut between these. */
export interface PastTurn {
  tokens: number;
  messages(): readonly Message[];
}

const TOKENS_PER_MESSAGE = 4;
const CHARS_PER_TOKEN = 4;
const SHRINK_FACTOR = 4;
const MIN_SHRUNK_RESULT_CHARS = 500;
const MIN_SQUEEZED_RESULT_CHARS = 100;

export function estimateTokens(messages: readonly Message[]): number {
  let tokens = 0;
  for (const message of messages) {
    tokens +=
      TOKENS_PER_MESSAGE + estimateTokenCount(message.role === 'tool' ? message.content : message.text);
    if (message.role !== 'assistant') continue;
    for (const call of message.calls)
      tokens += TOKENS_PER_MESSAGE + estimateTokenCount(call.name + call.arguments);
    // Reasoning that a provider is handed back fills its context too.
    if (message.opaque) tokens += Math.ceil(JSON.stringify(message.opaque).length / CHARS_PER_TOKEN);
  }
  return tokens;
}

/** The newest turns that fit, oldest first. */
function newestWithin(turns: readonly PastTurn[], maxTokens: number): PastTurn[] {
  let left = maxTokens;
  return turns.slice(
    turns.findLastIndex(({ tokens }) => {
      left -= tokens;
      return left < 0;
    }) + 1,
  );
}

/** Splits a history that a caller holds at each of the user's messages. */
export function splitIntoTurns(history: readonly Message[]): PastTurn[] {
  const groups: Message[][] = [];
  for (const message of history) {
    if (message.role === 'user' || groups.length === 0) groups.push([]);
    groups.at(-1)?.push(message);
  }
  return groups.map((messages) => ({ tokens: estimateTokens(messages), messages: () => messages }));
}

function withResultsCut(messages: readonly Message[], maxChars: number): Message[] {
  return messages.map((message) =>
    message.role === 'tool' && message.content.length > maxChars
      ? { ...message, content: shortenJson(tryParseJson(message.content) ?? message.content, maxChars) }
      : message,
  );
}

/** A reply makes no sense without the turn that it answers, so an oversized last turn gives up its results' tails. */
function squeezed(turn: PastTurn, maxTokens: number): PastTurn {
  const whole = turn.messages();
  const results = whole.filter(({ role }) => role === 'tool').length || 1;
  for (let chars = (maxTokens * CHARS_PER_TOKEN) / results; ; chars /= 2) {
    const messages = withResultsCut(whole, Math.max(Math.floor(chars), MIN_SQUEEZED_RESULT_CHARS));
    const tokens = estimateTokens(messages);
    if (tokens <= maxTokens || chars <= MIN_SQUEEZED_RESULT_CHARS)
      return { tokens, messages: () => messages };
  }
}

/** The earlier turns that a model is sent. */
export class HistoryWindow {
  #turns: PastTurn[];
  #earlier: Message[];
  #maxResultChars = Number.POSITIVE_INFINITY;

  constructor(turns: readonly PastTurn[], maxTokens: number) {
    const last = turns.at(-1);
    const fitted = last && last.tokens > maxTokens ? turns.with(-1, squeezed(last, maxTokens / 2)) : turns;
    this.#turns = newestWithin(fitted, maxTokens);
    this.#earlier = this.#turns.flatMap((turn) => turn.messages());
  }

  /** The window, then the current turn's messages. */
  with(current: readonly Message[]): Message[] {
    return [...this.#earlier, ...withResultsCut(current, this.#maxResultChars)];
  }

  /**
   * After a context overflow there is one more try, so the cut is deep: to a quarter of the window, and of
   * the current turn's long results. False when there was nothing to cut.
   */
  shrink(current: readonly Message[]): boolean {
    const hadTurns = this.#turns.length > 0;
    const tokens = this.#turns.reduce((sum, turn) => sum + turn.tokens, 0);
    this.#turns = newestWithin(this.#turns, tokens / SHRINK_FACTOR);
    this.#earlier = this.#turns.flatMap((turn) => turn.messages());

    const lengths = current.map((message) => (message.role === 'tool' ? message.content.length : 0));
    const longest = Math.min(Math.max(0, ...lengths), this.#maxResultChars);
    this.#maxResultChars = Math.max(MIN_SHRUNK_RESULT_CHARS, Math.floor(longest / SHRINK_FACTOR));
    return hadTurns || longest > this.#maxResultChars;
  }
}
