/** @import { Child } from './dom.js' */
import { el } from './dom.js';

/**
 * A modal form. Resolves to whether it was submitted.
 * @param {{ title: string, action: string, danger?: boolean }} options
 * @param {Child[]} content
 * @returns {Promise<boolean>}
 */
export function ask({ title, action, danger }, ...content) {
  const dialog = el('dialog', { 'aria-label': title });
  const buttons = el(
    'div',
    { class: 'actions' },
    el('button', { type: 'button', class: 'button', onclick: () => dialog.close() }, 'Cancel'),
    el('button', { class: `button ${danger ? 'danger' : 'primary'}`, value: 'yes' }, action),
  );
  dialog.append(el('form', { method: 'dialog' }, el('h2', {}, title), ...content, buttons));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}
