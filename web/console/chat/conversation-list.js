/** @import { ConversationSummary } from '../../types.js' */
import { isNotFound } from '../api/api-error.js';
import { deleteConversation, listConversations } from '../api/routes.js';
import { isServed } from '../api/served.js';
import { chatLink } from '../links.js';
import { announce } from '../ui/announce.js';
import { ask } from '../ui/dialog.js';
import { el, fill } from '../ui/dom.js';
import { dotted, formatTime, plural } from '../ui/format.js';
import { iconButton } from '../ui/icon.js';
import { emptyState, errorNotice, loadingState } from '../ui/states.js';

/** The user's earlier conversations, a page at a time. */
export class ConversationList {
  #list = el('ul');
  #end = el('div', { class: 'list-end' }, loadingState());
  /** @type {string | undefined} */
  #currentId;
  #latestLoad = 0;
  #onDeleted;
  element = el('nav', { class: 'conversations', 'aria-label': 'Conversations' }, this.#list, this.#end);

  /** @param {(id: string) => void} onDeleted */
  constructor(onDeleted) {
    this.#onDeleted = onDeleted;
  }

  /** Loads the first page afresh, or adds the page at `cursor`. @param {string} [cursor] */
  async load(cursor) {
    if (!isServed('conversations'))
      return fill(
        this.#end,
        emptyState('chat', 'No history here', "The server's ROUTES leaves out conversations."),
      );
    const thisLoad = ++this.#latestLoad;
    try {
      const { conversations, nextCursor } = await listConversations(cursor);
      if (thisLoad !== this.#latestLoad) return;
      const rows = conversations.map((conversation) => this.#rowOf(conversation));
      if (!cursor) fill(this.#list);
      this.#list.append(...rows);
      if (cursor) rows[0]?.querySelector('a')?.focus();
      this.mark(this.#currentId);
      fill(
        this.#end,
        nextCursor &&
          el(
            'button',
            { type: 'button', class: 'button', onclick: () => this.load(nextCursor) },
            'Show more',
          ),
        !this.#list.firstChild && emptyState('chat', 'No conversations yet', 'Send a message to start one.'),
      );
    } catch (error) {
      this.#showError(error, () => this.load(cursor));
    }
  }

  /** @param {string | undefined} id The open conversation. */
  mark(id) {
    this.#currentId = id;
    for (const link of this.#list.querySelectorAll('a'))
      link.ariaCurrent = link.hash === chatLink(id) ? 'true' : null;
  }

  /** @param {ConversationSummary} conversation */
  #rowOf({ id, title, turnCount, updatedAt }) {
    return el(
      'li',
      {},
      el(
        'a',
        { href: chatLink(id) },
        el('span', { dir: 'auto' }, title),
        el('small', {}, dotted(formatTime(updatedAt), plural(turnCount, 'turn'))),
      ),
      iconButton('trash', `Delete "${title}"`, async () => {
        const question = { title: 'Delete this conversation?', action: 'Delete', danger: true };
        const detail = el('p', { class: 'text' }, `"${title}" will be erased. This cannot be undone.`);
        if (await ask(question, detail)) await this.#delete(id);
      }),
    );
  }

  /**
   * @param {string} id
   * @returns {Promise<void>}
   */
  async #delete(id) {
    try {
      await deleteConversation(id);
    } catch (error) {
      if (!isNotFound(error)) return this.#showError(error, () => this.#delete(id));
    }
    announce('The conversation was deleted.');
    this.#onDeleted(id);
    await this.load();
  }

  /**
   * @param {unknown} error
   * @param {() => unknown} retry
   */
  #showError(error, retry) {
    fill(this.#end, errorNotice(error, retry));
    this.#end.scrollIntoView({ block: 'nearest' });
  }
}
