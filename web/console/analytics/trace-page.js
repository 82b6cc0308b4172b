/** @import { Trace } from '../../types.js' */
import { readTrace } from '../api/routes.js';
import { ANALYTICS_LINK } from '../links.js';
import { warningNotices } from '../ui/call-view.js';
import { el, fill } from '../ui/dom.js';
import {
  dotted,
  formatCost,
  formatCount,
  formatDuration,
  formatTime,
  messageOf,
  plural,
  sentenceCase,
} from '../ui/format.js';
import { icon } from '../ui/icon.js';
import { authorMark } from '../ui/served-by.js';
import { loadInto } from '../ui/states.js';
import { figureRow, panel } from './parts.js';
import { timeline } from './timeline.js';

/**
 * @param {Element} page
 * @param {string} turnId
 */
export function showTrace(page, turnId) {
  const body = el('div', { class: 'stack' });
  const back = el(
    'a',
    { class: 'icon-button', href: ANALYTICS_LINK, 'aria-label': 'Back to analytics' },
    icon('back'),
  );
  fill(page, el('header', {}, back, el('h1', {}, 'Trace'), el('code', { class: 'muted' }, turnId)), body);
  loadInto(body, async () => sectionsOf(await readTrace(turnId)));
}

/** @param {Trace} trace */
function sectionsOf(trace) {
  const { usage, toolCalls, toolsCalled, status } = trace;
  // A call is a step only once it is settled.
  const waiting = toolCalls.filter((call) => call.status === 'awaiting_approval').map(({ name }) => name);
  return [
    figureRow([
      ['Latency', formatDuration(trace.durationMs), sentenceCase(status)],
      ['Model calls', formatCount(usage.modelCalls), plural(usage.inputTokens + usage.outputTokens, 'token')],
      ['Tool calls', formatCount(toolCalls.length), `${toolsCalled.length} ran`],
      ['Cost', formatCost(usage.costUsd), `${plural(usage.cachedTokens, 'token')} cached`],
    ]),
    ...warningNotices(trace.warnings),
    panel(
      'Message',
      el('p', { class: 'text', dir: 'auto' }, messageOf(trace)),
      el('p', { class: 'muted text' }, dotted(`User ${trace.userId}`, formatTime(trace.createdAt))),
    ),
    panel(
      'Timeline',
      trace.steps.length > 0 ? timeline(trace.steps) : el('p', { class: 'muted' }, 'No step was recorded.'),
      waiting.length > 0 && el('p', { class: 'muted text' }, `Awaiting approval: ${waiting.join(', ')}`),
    ),
    status !== 'running' &&
      panel(
        'Reply',
        el('p', { class: 'text', dir: 'auto' }, trace.response),
        el('p', { class: 'muted' }, authorMark(trace.servedBy)),
      ),
  ];
}
