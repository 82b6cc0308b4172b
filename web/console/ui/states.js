/** @import { Child } from './dom.js' */
/** @import { IconName } from './icon.js' */
import { ApiError, isNotFound } from '../api/api-error.js';
import { el, fill } from './dom.js';
import { icon } from './icon.js';

export const loadingState = () => el('div', { class: 'state', role: 'status' }, icon('spinner'), 'Loading…');

/**
 * @param {IconName} name
 * @param {string} title
 * @param {string} hint
 */
export const emptyState = (name, title, hint) =>
  el('div', { class: 'state' }, icon(name), el('strong', {}, title), hint);

/**
 * @param {unknown} error
 * @param {() => unknown} retry Not offered for what does not exist.
 */
export function errorNotice(error, retry) {
  const requestId = error instanceof ApiError && error.status >= 500 && error.requestId;
  return el(
    'div',
    { class: 'notice bad', role: 'alert' },
    icon('alert'),
    el(
      'p',
      {},
      error instanceof Error ? error.message : String(error),
      requestId && el('small', {}, `Request ${requestId}`),
    ),
    !isNotFound(error) && el('button', { type: 'button', class: 'button', onclick: retry }, 'Try again'),
  );
}

/**
 * Shows a loading state in `target`, then what `produce` gives or why it failed. A later call wins.
 * @param {Element} target
 * @param {() => Promise<Child[]>} produce
 */
export async function loadInto(target, produce) {
  const loading = loadingState();
  fill(target, loading);
  const children = await produce().catch((error) => [errorNotice(error, () => loadInto(target, produce))]);
  if (loading.parentNode === target) fill(target, ...children);
}
