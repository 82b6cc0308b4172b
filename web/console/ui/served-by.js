/** @import { ServedBy } from '../../types.js' */
import { el } from './dom.js';

/** Who can write a reply, in the order that they are tried. @type {Record<ServedBy, string>} */
export const AUTHORS = {
  primary: 'Primary model',
  fallback: 'Fallback model',
  local: 'Embedded router',
  static: 'Fixed reply',
};

export const RUNGS = /** @type {ServedBy[]} */ (Object.keys(AUTHORS));

/** @param {ServedBy} servedBy */
export const isModel = (servedBy) => servedBy === 'primary' || servedBy === 'fallback';

/**
 * @param {ServedBy} servedBy
 * @param {string} [label]
 */
export const authorMark = (servedBy, label = AUTHORS[servedBy]) =>
  el('span', { class: `mark ${servedBy}` }, label);
