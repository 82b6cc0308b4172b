/** @import { TurnStats } from '../../types.js' */
import { el } from '../ui/dom.js';
import {
  dotted,
  formatCompact,
  formatCost,
  formatCount,
  formatDuration,
  formatShare,
  plural,
} from '../ui/format.js';
import { authorMark, RUNGS } from '../ui/served-by.js';
import { figureRow, meter, panel } from './parts.js';

/** @param {TurnStats} total */
export function totalsRow(total) {
  const { turns, unpricedTurns, p50DurationMs, p95DurationMs, p99DurationMs } = total;
  const costNote = dotted(
    `${formatCompact(total.inputTokens + total.outputTokens)} tokens`,
    unpricedTurns > 0 && `${plural(unpricedTurns, 'turn')} with no known price`,
  );
  const tail = [`p95 ${formatDuration(p95DurationMs)}`, `p99 ${formatDuration(p99DurationMs)}`];
  const slowest = dotted(...tail.map((text) => text.replaceAll(' ', '\u00a0')));
  return figureRow([
    ['Turns', formatCount(turns), plural(total.modelCalls, 'model call')],
    ['Cost', formatCost(total.costUsd), costNote],
    [
      'Degraded',
      formatShare(total.degradedShare),
      `${formatCount(total.degraded)} of ${plural(turns, 'turn')}`,
    ],
    ['Median latency', formatDuration(p50DurationMs), slowest],
  ]);
}

/** @param {TurnStats} total */
export function authorsPanel({ servedBy }) {
  const stretches = RUNGS.map((rung, index) => ({
    tone: rung,
    from: RUNGS.slice(0, index).reduce((sum, earlier) => sum + servedBy[earlier], 0),
    share: servedBy[rung],
  }));
  return panel(
    'Who wrote the replies',
    meter(...stretches),
    legend(RUNGS.map((rung) => [authorMark(rung), formatShare(servedBy[rung])])),
  );
}

/** @param {TurnStats} total */
export function fastPathPanel({ fastPath: { considered, taken, wouldFire, agreed, agreement } }) {
  const idle =
    'Nothing to compare yet. With a model and FAST_PATH=shadow, this shows how often the embedded router would have made the same calls.';
  return panel(
    'Fast path',
    considered === 0 ? el('p', { class: 'muted' }, idle) : meter({ tone: 'local', share: agreement ?? 0 }),
    considered > 0 &&
      legend([
        ['Agreement', agreement === null ? 'not measured' : formatShare(agreement)],
        ['Same calls as the model', `${formatCount(agreed)} of ${formatCount(wouldFire)}`],
        ['Turns considered', formatCount(considered)],
        ['Model skipped', formatCount(taken)],
      ]),
  );
}

/** @param {[name: Node | string, value: string][]} entries */
export const legend = (entries) =>
  el(
    'dl',
    { class: 'legend' },
    ...entries.map(([name, value]) => el('div', {}, el('dt', {}, name), el('dd', {}, value))),
  );
