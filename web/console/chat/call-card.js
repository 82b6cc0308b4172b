/** @import { ToolCallRecord } from '../../types.js' */
import { callData, standingOf } from '../ui/call-view.js';
import { el, fill } from '../ui/dom.js';
import { formatDuration } from '../ui/format.js';
import { icon } from '../ui/icon.js';
import { jsonText } from '../ui/json-view.js';

const PREVIEW_CHARS = 200;

/** @typedef {Pick<ToolCallRecord, 'id' | 'name' | 'arguments'> & Partial<ToolCallRecord>} Call */

/** One tool call. It is updated in place, so that it stays open and keeps the focus. */
export class CallCard {
  #summary = el('summary');
  #data = el('div');
  #details = el('details', {}, this.#summary, this.#data);
  #approval;
  element = el('section', {}, this.#details);

  /** @param {(approved: boolean) => void} decide */
  constructor(decide) {
    /** @param {boolean} approved */
    const answerWith = (approved) => () => {
      this.#summary.focus();
      decide(approved);
    };
    this.#approval = el(
      'div',
      { class: 'approval actions' },
      el('p', {}, 'This call runs only if you approve it.'),
      el('button', { type: 'button', class: 'button', onclick: answerWith(false) }, 'Deny'),
      el('button', { type: 'button', class: 'button primary', onclick: answerWith(true) }, 'Approve'),
    );
    this.element.append(this.#approval);
  }

  /** @param {Call} call */
  show(call) {
    const { tone, symbol, label } = standingOf(call);
    const waits = call.status === 'awaiting_approval';
    this.element.className = `call ${tone}`;
    this.element.ariaLabel = `Tool call ${call.name}`;
    this.#approval.hidden = !waits;
    if (waits || tone === 'bad') this.#details.open = true;
    const preview = Object.entries(call.arguments).map(([name, value]) => `${name}: ${jsonText(value)}`);
    const time = call.status === 'ok' || call.durationMs ? formatDuration(call.durationMs ?? 0) : undefined;
    fill(
      this.#summary,
      el('span', { class: 'tile' }, icon(symbol)),
      el('strong', { class: 'call-name' }, call.name),
      el(
        'span',
        { class: 'call-preview', 'aria-hidden': 'true' },
        preview.join(', ').slice(0, PREVIEW_CHARS),
      ),
      el('span', { class: call.status === 'ok' ? 'visually-hidden' : 'badge' }, label),
      time && el('span', { class: 'call-time' }, time),
      icon('chevron'),
    );
    fill(this.#data, callData(call));
  }
}
