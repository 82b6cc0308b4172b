import { showAnalytics } from './analytics/analytics-page.js';
import { showTrace } from './analytics/trace-page.js';
import { forgetKeysButton } from './api/keys.js';
import { readAssistant } from './api/routes.js';
import { isServed } from './api/served.js';
import { ChatPage } from './chat/chat-page.js';
import { showLearning } from './learning/learning-page.js';
import { ANALYTICS_LINK, chatLink, currentPlace, LEARNING_LINK } from './links.js';
import { announcer } from './ui/announce.js';
import { el, fill } from './ui/dom.js';
import { icon, logo } from './ui/icon.js';
import { emptyState, loadInto } from './ui/states.js';
import { themeToggle } from './ui/theme-toggle.js';

const chatTab = el('a', { href: chatLink() }, icon('chat'), 'Chat');
const analyticsTab = el('a', { href: ANALYTICS_LINK }, icon('chart'), 'Analytics');
const learningTab = el('a', { href: LEARNING_LINK }, icon('spark'), 'Learning');
const main = el('main');

/** Made on first use, so that analytics need no user key. @type {ChatPage | undefined} */
let chat;

function showPlace() {
  const { page, id } = currentPlace();
  const isReport = ['analytics', 'turns', 'learning'].includes(page ?? '');
  const isChat = page ? !isReport : isServed('chat') || !isServed('admin');
  const current = isChat ? chatTab : page === 'learning' ? learningTab : analyticsTab;
  for (const tab of [chatTab, analyticsTab, learningTab]) tab.ariaCurrent = tab === current ? 'page' : null;
  document.title = `${current.textContent} · tool-router`;
  const group = isChat ? 'chat' : 'admin';
  if (!isServed(group))
    return fill(
      main,
      emptyState('alert', 'This page is turned off', `The server's ROUTES leaves out ${group}.`),
    );
  if (isChat) return showChat(id);
  const report = el('div', { class: 'report', tabindex: -1 });
  fill(main, report);
  report.focus();
  if (page === 'learning') return showLearning(report);
  return page === 'turns' && id ? showTrace(report, id) : showAnalytics(report);
}

/** @param {string | undefined} id */
function showChat(id) {
  if (chat) {
    if (!chat.element.isConnected) fill(main, chat.element);
    return chat.open(id);
  }
  loadInto(main, async () => {
    const assistant = await readAssistant();
    chat ??= new ChatPage(assistant, (link) => chatTab.setAttribute('href', link));
    if (chatTab.ariaCurrent) showPlace();
    return [];
  });
}

fill(
  document.body,
  el(
    'header',
    { class: 'top-bar' },
    el('span', { class: 'brand' }, logo(26), el('span', {}, 'tool-router')),
    el(
      'nav',
      { class: 'tabs', 'aria-label': 'Pages' },
      isServed('chat') && chatTab,
      isServed('admin') && analyticsTab,
      isServed('admin') && learningTab,
    ),
    el('div', { class: 'top-actions' }, forgetKeysButton, themeToggle()),
  ),
  main,
  announcer,
);
addEventListener('hashchange', showPlace);
showPlace();
