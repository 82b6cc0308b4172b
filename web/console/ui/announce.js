import { el, fill } from './dom.js';

export const announcer = el('div', { class: 'visually-hidden', role: 'status' });

/** Tells screen readers. A new node each time, so that a repeat is read too. @param {string} text */
export const announce = (text) => fill(announcer, el('p', {}, text));
