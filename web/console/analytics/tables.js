/** @import { ToolStats, TurnAnalytics } from '../../types.js' */
import { traceLink } from '../links.js';
import { el } from '../ui/dom.js';
import {
  formatCost,
  formatCount,
  formatDuration,
  formatShare,
  formatTime,
  sentenceCase,
} from '../ui/format.js';
import { authorMark } from '../ui/served-by.js';
import { meter, panel, table } from './parts.js';

const NONE = '–';

/** @param {ToolStats[]} tools */
export function toolsPanel(tools) {
  if (tools.length === 0)
    return panel('Tools', el('p', { class: 'muted' }, 'No tool was called in this range.'));
  const most = Math.max(1, ...tools.map(({ totalCalls }) => totalCalls));
  const rows = tools.map(({ tool, totalCalls, errors, errorRate, refused, ...times }) => [
    el('code', {}, tool),
    el(
      'span',
      { class: 'volume' },
      meter({ tone: 'primary', share: totalCalls / most }, { tone: 'bad', share: errors / most }),
      el('span', {}, formatCount(totalCalls)),
    ),
    totalCalls > 0 ? el('span', { class: errors > 0 && 'badge bad' }, formatShare(errorRate)) : NONE,
    ...[times.p50DurationMs, times.p95DurationMs, times.p99DurationMs].map((ms) =>
      totalCalls > 0 ? formatDuration(ms) : NONE,
    ),
    Object.entries(refused)
      .map(([code, count]) => `${formatCount(count)} ${sentenceCase(code).toLowerCase()}`)
      .join(', ') || NONE,
  ]);
  return panel('Tools', table(['Tool', 'Calls', 'Error rate', 'p50', 'p95', 'p99', 'Refused'], rows));
}

/** @param {TurnAnalytics['recent']} recent */
export function recentPanel(recent) {
  const rows = recent.map(({ turnId, at, servedBy, degraded, durationMs, modelCalls, costUsd }) => [
    el('a', { class: 'row-link', href: traceLink(turnId), title: 'Open the trace' }, formatTime(at)),
    authorMark(servedBy),
    el('span', { class: `badge ${degraded ? 'warn' : 'plain'}` }, degraded ? 'Degraded' : 'Normal'),
    formatDuration(durationMs),
    formatCount(modelCalls),
    formatCost(costUsd),
  ]);
  return panel(
    'Recent turns',
    table(['Time', 'Written by', 'Answer', 'Latency', 'Model calls', 'Cost'], rows),
  );
}
