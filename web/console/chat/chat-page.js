/** @import { Assistant } from '../../types.js' */
import { isServed } from '../api/served.js';
import { chatLink } from '../links.js';
import { el, fill } from '../ui/dom.js';
import { dotted, sentenceCase } from '../ui/format.js';
import { icon, iconButton } from '../ui/icon.js';
import { authorMark } from '../ui/served-by.js';
import { Composer } from './composer.js';
import { ConversationList } from './conversation-list.js';
import { Thread } from './thread.js';
import { Transcript } from './transcript.js';
import { welcome } from './welcome.js';

/** The list of conversations beside the open one. On a phone, one of the two at a time. */
export class ChatPage {
  #composer = new Composer((message) => this.#send(message));
  #transcript = new Transcript();
  #list = new ConversationList((id) => (id === this.#thread.id ? this.#startNew() : this.#composer.focus()));
  #menuButton = iconButton('menu', 'Conversations', () =>
    this.#showList(this.#menuButton.ariaExpanded !== 'true'),
  );
  #thread = this.#createThread(undefined);
  /** Threads that were left in the middle of a request. @type {Thread[]} */
  #background = [];
  #assistant;
  #onLink;

  /**
   * @param {Assistant} assistant
   * @param {(link: string) => void} onLink Hears the link to the open conversation.
   */
  constructor(assistant, onLink) {
    const { name, model, user } = assistant;
    this.#assistant = assistant;
    this.#onLink = onLink;
    this.#composer.maxChars = assistant.maxMessageChars;
    const sidebar = el(
      'aside',
      { class: 'sidebar' },
      el(
        'button',
        { type: 'button', class: 'button', onclick: () => this.#startNew() },
        icon('plus'),
        'New chat',
      ),
      this.#list.element,
      el('p', { class: 'identity' }, dotted(`User ${user.id}`, user.tier !== user.id && `tier ${user.tier}`)),
    );
    const heading = el(
      'header',
      { class: 'chat-heading' },
      this.#menuButton,
      el('h1', {}, sentenceCase(name)),
      model ? authorMark('primary', model) : authorMark('local', 'No model'),
    );
    this.element = el(
      'div',
      { class: 'chat' },
      heading,
      sidebar,
      this.#transcript.element,
      this.#composer.element,
    );
    // A link to the conversation that is already open changes no address.
    sidebar.addEventListener('click', ({ target }) => {
      if (target instanceof Element && target.closest('a')) this.#showList(false);
    });
    this.element.addEventListener('keydown', ({ key }) => {
      if (key !== 'Escape' || this.#menuButton.ariaExpanded !== 'true') return;
      this.#showList(false);
      this.#menuButton.focus();
    });
    this.#list.load();
  }

  /** @param {string | undefined} id Left out for a new conversation. */
  open(id) {
    this.#show(id === this.#thread.id ? this.#thread : this.#threadFor(id));
  }

  #startNew() {
    if (location.hash !== chatLink()) history.pushState(null, '', chatLink());
    this.#show(this.#threadFor(undefined));
  }

  /** @param {Thread} thread */
  #show(thread) {
    this.#thread = thread;
    const isNew = !thread.element.firstChild;
    if (isNew)
      fill(
        thread.element,
        welcome(this.#assistant, (message) => this.#send(message)),
      );
    this.#showList(false);
    this.#transcript.show(thread.element, { atEnd: !isNew });
    this.#update();
    this.#composer.focus();
  }

  /** @param {string | undefined} id */
  #threadFor(id) {
    this.#background = [...new Set([...this.#background, this.#thread])].filter(({ isBusy }) => isBusy);
    const running = id && this.#background.find((thread) => thread.id === id);
    if (running) return running;
    const thread = this.#createThread(id);
    if (id) thread.load(id);
    return thread;
  }

  /** @param {string | undefined} id */
  #createThread(id) {
    /** @type {Thread} */
    const thread = new Thread(id, {
      onChange: () => thread === this.#thread && this.#update(),
      onTurnEnd: () => this.#list.load(),
    });
    return thread;
  }

  /** @param {string} message */
  #send(message) {
    this.#thread.send(message);
    this.#transcript.followEnd();
    this.#composer.focus();
  }

  #update() {
    const { id } = this.#thread;
    this.#composer.follow(this.#thread);
    this.#list.mark(id);
    this.#onLink(chatLink(id));
    if (id && this.element.isConnected && isServed('conversations'))
      history.replaceState(null, '', chatLink(id));
  }

  /** @param {boolean} shown */
  #showList(shown) {
    this.#menuButton.ariaExpanded = String(shown);
    this.element.classList.toggle('shows-list', shown);
  }
}
