/** @import { Answer, TurnView } from '../../types.js' */
import { ApiError, isNotFound } from '../api/api-error.js';
import { readTurns } from '../api/routes.js';
import { isServed } from '../api/served.js';
import { streamTurn } from '../api/stream-turn.js';
import { announce } from '../ui/announce.js';
import { el, fill } from '../ui/dom.js';
import { messageOf } from '../ui/format.js';
import { errorNotice, loadingState } from '../ui/states.js';
import { Exchange } from './exchange.js';

const POLL_MS = 500;
const POLLS_FOR_A_CUT_TURN = 4;

/** @typedef {Pick<Answer, 'conversationId' | 'turnId'>} TurnIds */

/** One conversation and its requests, one at a time. It carries on while another is on screen. */
export class Thread {
  /** A fieldset, so that all its buttons are off during a request. */
  element = el('fieldset', { class: 'thread', 'aria-label': 'Conversation' });
  /** Set while a request can be stopped. @type {(() => void) | undefined} */
  stop;
  /** @type {Exchange[]} */
  #exchanges = [];
  #listener;

  /**
   * @param {string | undefined} id Unknown until a first turn is stored.
   * @param {{ onChange: () => void, onTurnEnd: () => void }} listener
   */
  constructor(id, listener) {
    this.id = id;
    this.#listener = listener;
  }

  get isBusy() {
    return this.element.disabled;
  }

  /** @param {string} id */
  async load(id) {
    fill(this.element, loadingState());
    this.#setBusy(true);
    try {
      const turns = await readTurns(id);
      this.#exchanges = [];
      for (const turn of turns) this.#add(messageOf(turn)).show(turn);
    } catch (error) {
      fill(
        this.element,
        errorNotice(error, () => this.load(id)),
      );
    }
    this.#setBusy(false);
    const last = this.#exchanges.at(-1);
    const turn = last?.answer;
    if (last && turn?.status === 'running') await this.#run(last, () => this.#collect(last, turn));
  }

  /**
   * A message has no Idempotency-Key, because with one Stop would not cancel its turn. In its place, a turn
   * that was cut off is looked for in the history before the message is sent again.
   * @param {string} message
   */
  send(message) {
    const waiting = this.#exchanges.find(({ answer }) => answer?.status === 'awaiting_approval');
    for (const earlier of this.#exchanges) earlier.dropRetry();
    const exchange = this.#add(message);
    /** @type {TurnIds | undefined} */
    let started;
    const wasStored = async () => started !== undefined && (await this.#collect(exchange, started));

    return this.#run(exchange, async () => {
      if (await wasStored()) return;
      const controller = new AbortController();
      this.#setBusy(true, () => controller.abort());
      try {
        const answer = await streamTurn(
          { message, conversationId: this.id },
          {
            signal: controller.signal,
            onEvent(event) {
              if (event.type === 'turn_started') started = event.data;
              exchange.apply(event);
            },
          },
        );
        this.#finish(exchange, answer);
      } catch (error) {
        this.#setBusy(true);
        // With no history to look in, sending it again could repeat what its tools did. A 404 offers no retry.
        if (started && !isServed('conversations'))
          throw new ApiError({
            status: 404,
            detail: 'The turn was cut off. This server shows no history, so how it ended is not known.',
          });
        if (!(await wasStored().catch(() => false)))
          throw controller.signal.aborted ? new Error('Stopped before there was an answer.') : error;
      }
      // The new message denied the calls that were waiting. If this read fails, their buttons reload.
      const overtaken = waiting?.answer && (await findStored(waiting.answer).catch(() => undefined));
      if (overtaken) waiting.show(overtaken);
    });
  }

  /**
   * An approval has an Idempotency-Key: its call finishes whatever happens here, and a retry collects the answer.
   * @param {Exchange} exchange
   * @param {{ toolCallId: string, approved: boolean }} approval
   */
  #decide(exchange, approval) {
    const conversationId = this.id;
    // randomUUID is missing on plain HTTP.
    const idempotencyKey = crypto.getRandomValues(new Uint32Array(4)).join('-');
    return this.#run(exchange, async () => {
      try {
        const body = { conversationId, approvals: [approval] };
        this.#finish(exchange, await streamTurn(body, { idempotencyKey, onEvent: (e) => exchange.apply(e) }));
      } catch (error) {
        const wasAnsweredElsewhere = error instanceof ApiError && error.code === 'no_pending_approval';
        if (!wasAnsweredElsewhere || !conversationId) throw error;
        await this.load(conversationId);
      }
    });
  }

  /**
   * @param {Exchange} exchange
   * @param {() => Promise<unknown>} work Run again by "Try again".
   */
  async #run(exchange, work) {
    exchange.begin();
    this.#setBusy(true);
    await work().catch((error) => exchange.fail(error, () => this.#run(exchange, work)));
    this.#setBusy(false);
    this.#listener.onTurnEnd();
  }

  /**
   * Shows a turn from the history once it has ended. Resolves to false when it was never stored.
   * @param {Exchange} exchange
   * @param {TurnIds} ids
   */
  async #collect(exchange, ids) {
    for (let misses = 0; misses < POLLS_FOR_A_CUT_TURN; ) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      const turn = await findStored(ids);
      if (!turn) misses++;
      else if (turn.status !== 'running') {
        this.#finish(exchange, turn);
        return true;
      }
    }
    return false;
  }

  /**
   * @param {Exchange} exchange
   * @param {Answer | TurnView} answer
   */
  #finish(exchange, answer) {
    this.id = answer.conversationId;
    exchange.show(answer);
    if (this.element.isConnected) announce(answer.response);
  }

  /** @param {string} message */
  #add(message) {
    const exchange = new Exchange(message, (toolCallId, approved) => {
      this.#decide(exchange, { toolCallId, approved });
    });
    if (this.#exchanges.length === 0) fill(this.element);
    this.#exchanges.push(exchange);
    this.element.append(exchange.element);
    return exchange;
  }

  /**
   * @param {boolean} busy
   * @param {() => void} [stop]
   */
  #setBusy(busy, stop) {
    this.element.disabled = busy;
    this.stop = stop;
    this.#listener.onChange();
  }
}

/** @param {TurnIds} ids */
async function findStored({ conversationId, turnId }) {
  try {
    return (await readTurns(conversationId)).find((turn) => turn.turnId === turnId);
  } catch (error) {
    if (isNotFound(error)) return undefined;
    throw error;
  }
}
