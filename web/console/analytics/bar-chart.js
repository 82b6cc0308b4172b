/** @import { Period } from './periods.js' */
import { el, svg } from '../ui/dom.js';
import { dateAndTime, dotted } from '../ui/format.js';
import { percent } from './parts.js';

const BAR_SHARE = 0.7;
const ARROWS = new Map([
  ['ArrowLeft', -1],
  ['ArrowRight', 1],
]);

/**
 * @typedef {object} Chart
 * @property {string} title
 * @property {{ label: string, tone: string, value: (period: Period) => number }[]} layers Stacked from the bottom.
 * @property {(value: number) => string} format
 * @property {number} leastTop The scale reaches this high at least.
 */

/**
 * Bars over time, placed in percent so that they fit any width. The pointer or the arrow keys read one out.
 * @param {Chart} chart
 * @param {Period[]} periods
 * @param {Intl.DateTimeFormatOptions} tick
 */
export function barChart(chart, periods, tick) {
  const { title, layers, format, leastTop } = chart;
  const totals = periods.map((period) => layers.reduce((sum, { value }) => sum + value(period), 0));
  const top = roundUp(Math.max(leastTop, ...totals));
  const readout = el('p', { class: 'readout', 'aria-live': 'polite' });
  const columns = periods.map((period, index) =>
    svg(
      'svg',
      {
        x: percent(index / periods.length),
        width: percent(1 / periods.length),
        onpointerenter: () => select(index),
      },
      svg('rect', { class: 'column', width: '100%', height: '100%' }),
      ...stackOf(layers, period, top),
    ),
  );

  let selected = -1;
  /** @param {number} index */
  function select(index) {
    selected = index;
    for (const [at, column] of columns.entries()) column.classList.toggle('selected', at === index);
    const period = periods[index];
    readout.textContent = period ? describe(chart, period) : '';
  }

  const plot = svg(
    'svg',
    {
      class: 'plot',
      role: 'img',
      tabindex: 0,
      'aria-label': `${title} over time. Arrow keys read the bars.`,
    },
    ...[0, 0.5, 1].map((y) => svg('line', { x2: '100%', y1: percent(y), y2: percent(y) })),
    ...columns,
  );
  const figure = el(
    'figure',
    { class: 'panel chart', onpointerleave: () => plot.matches(':focus') || select(-1) },
    el('figcaption', {}, el('h2', {}, title), readout),
    axis('y', [top, top / 2].map(format).concat('0')),
    plot,
    axis('x', ticksOf(periods, tick)),
  );
  figure.addEventListener('focusin', () => selected < 0 && select(periods.length - 1));
  figure.addEventListener('focusout', () => select(-1));
  figure.addEventListener('keydown', ({ key }) => {
    const step = ARROWS.get(key);
    if (step && periods[selected + step]) select(selected + step);
  });
  return figure;
}

/**
 * @param {Chart['layers']} layers
 * @param {Period} period
 * @param {number} top
 */
function stackOf(layers, period, top) {
  let y = 1;
  return layers.map(({ tone, value }) => {
    const height = value(period) / top;
    y -= height;
    const across = { x: percent((1 - BAR_SHARE) / 2), width: percent(BAR_SHARE) };
    return (
      height > 0 &&
      svg('rect', { class: `bar ${tone}`, ...across, y: percent(y), height: percent(height), rx: 2 })
    );
  });
}

/**
 * @param {Chart} chart
 * @param {Period} period
 */
function describe({ layers, format }, period) {
  const values = layers
    .filter(({ value }) => value(period) > 0)
    .map(({ label, value }) => `${format(value(period))} ${label}`.trim());
  return dotted(dateAndTime.formatRange(period.start, period.end), values.join(', ') || 'none');
}

/**
 * @param {Period[]} periods
 * @param {Intl.DateTimeFormatOptions} tick
 */
const ticksOf = (periods, tick) =>
  [periods[0]?.start, periods[periods.length / 2]?.start, periods.at(-1)?.end].map(
    new Intl.DateTimeFormat(undefined, tick).format,
  );

/**
 * @param {'x' | 'y'} name
 * @param {string[]} labels
 */
const axis = (name, labels) =>
  el('div', { class: `axis-${name}`, 'aria-hidden': 'true' }, ...labels.map((text) => el('span', {}, text)));

/** The next value whose half is round too. @param {number} value */
function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * ([1, 2, 4, 6, 8].find((step) => step * unit >= value) ?? 10);
}
