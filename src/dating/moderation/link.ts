import { anyPhrase, oneOf } from './patterns.js';
import { endingKind, isEverydayWord } from './word-lists.js';

const START = '(?<![\\w@-])(?<![\\w-]\\.)';

const CERTAIN = new RegExp(
  [
    '\\b(?:h[tx]{2}ps?|ftp)://\\S',
    '\\bwww(?:\\. ?| dot )[a-z\\d-]{2,63}(?:\\.| dot )',
    '[a-z\\d]\\.(?:co|com|org|ac|gov|edu)\\.(?:uk|au|nz|za|jp|br|sg|mx|ng)\\b',
    `${START}(?:\\d{1,3}\\.){3}\\d{1,3}[:/]\\w`,
    '(?<![\\w-])(?!(?:the|a|\\d{1,4}) )[a-z\\d-]{2,63}(?: dot | ?[([{](?:dot|\\.)[)\\]}] ?)(?:com|net|org|io|co)\\b(?![ -](?:boom|bubble|era|crash|days))',
    '[a-z]{4} \\. ?com(?= ?(?:$|[/.,!?\\n]))',
  ].join('|'),
  'i',
);
const DOTTED = new RegExp(`${START}((?:[a-z\\d][a-z\\d-]{0,62}\\.){1,4})([a-z]{2,12})(?![\\w'-])`, 'gi');
const NOT_A_SITE = /^(?:(?:asp|vb|ado)\.net|socket\.io|[bm]\.com)$/i;
const INVITATION = anyPhrase(
  `${oneOf(`visit, check out, check, go to, click, try, (?:site|website|link|blog|portfolio|page|shop)(?: is)?(?: at| on)?,
    (?:pics|photos|me|mine|more|up|look|it|them|stuff|work|register|verify|verified|yourself|profile|all) (?:is |are )?(?:at|on)`)}:? $`,
);
const PREPOSITION = /(?:\b(?:at|on|to|from|via|see|use|called)|:) $/;
const SENTENCE_END = /^(?: ?$| ?[\n.,!?)"]| [^\w\s])/;
const WORD_SUFFIX = /(?:[st]ion|ment|ness|ity|[ae]nce|ble|ful|ous|ive|ant|ent|ing|ed|ly|er|al|day)s?$/;
const REACH = 24;

/** True for a URL or a bare domain in a normalised text that has kept its capitals. */
export function hasLink(text: string): boolean {
  if (CERTAIN.test(text)) return true;
  for (const { 0: dotted, 1: host = '', 2: ending = '', index } of text.matchAll(DOTTED)) {
    const end = index + dotted.length;
    const before = text.slice(Math.max(0, index - REACH), index).toLowerCase();
    const labels = host.toLowerCase().slice(0, -1).split('.');
    if (!NOT_A_SITE.test(dotted) && isDomain(labels, ending, before, text.slice(end, end + REACH)))
      return true;
  }
  return false;
}

function isDomain(labels: string[], ending: string, before: string, after: string): boolean {
  // "see example.com.It is good" runs on into the next sentence.
  if (labels.slice(1).includes('com') && !isEverydayWord(labels[0] ?? '')) return true;
  const kind = endingKind(ending.toLowerCase());
  if (!kind) return false;
  const name = labels.at(-1) ?? '';
  const isEveryday = isEverydayWord(name) || /^[a-z]{2,7}(?:ing|ed|ly)$/.test(name);
  const hasPath = /^\/[\w@#?~]{2}/.test(after);
  const endsSentence = SENTENCE_END.test(after);
  const isInvited = INVITATION.test(before);
  const isIntroduced = isInvited || PREPOSITION.test(before);

  // "com" is also text-speak for "come".
  if (kind === 'sure' && isEveryday && /^ (?:on|here|home|fast|soon|back|over)\b/.test(after)) return false;
  if (kind === 'sure')
    return !isEveryday || hasPath || endsSentence || isIntroduced || /^ (?:is|has)\b/.test(after);
  if (hasPath) return !isEveryday || kind === 'likely' || /^(?:about|cash)$/.test(name);
  if (isEveryday) return false;
  const startsSentence = /^[A-Z][a-z]+$/.test(ending);
  if (startsSentence || name.length < 3) return false;
  const isCoined = (name.length > 7 && !WORD_SUFFIX.test(name)) || /-|[a-z]{3}\d/.test(name);
  if (kind === 'likely')
    return isInvited || endsSentence || (isIntroduced && name.length > 5) || (isCoined && ending.length > 2);
  if (kind === 'noun') return isInvited || (isCoined && (endsSentence || isIntroduced));
  return endsSentence && (isInvited || name.includes('-'));
}
