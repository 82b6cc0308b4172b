// Places live in the fragment, so the server needs one page only.

/** @param {string} [id] Left out for a new conversation. */
export const chatLink = (id) => (id ? `#/chat/${encodeURIComponent(id)}` : '#/chat');

/** @param {string} turnId */
export const traceLink = (turnId) => `#/turns/${encodeURIComponent(turnId)}`;

export const ANALYTICS_LINK = '#/analytics';
export const LEARNING_LINK = '#/learning';

export function currentPlace() {
  const [, page, id] = location.hash.split('/');
  try {
    return { page, id: id ? decodeURIComponent(id) : undefined };
  } catch {
    return { page, id };
  }
}
