import { capitalise, withArticle } from '../../writing/phrasing.js';
import { inSentenceCase, topicNamed, topicOf } from '../topics/find-topic.js';
import { isCliche, isFiller } from './cliches.js';
import type { Detail } from './detail.js';
import { asOwn, type Person, predicateOf } from './predicate.js';
import { detailOf, lowerFirst, readPredicate } from './read-predicate.js';
import { type Clause, splitClauses } from './split-text.js';
import { gerundOf, isDoubtful, isFunctionWord, isRole, isThing, PRIVATE, VERBS, wordsOf } from './words.js';

export type Reading = Clause & Detail;

/** Longer clauses are prose, which keeps the work on any one of them small. */
const LONGEST_CLAUSE = 160;

/** "Bell ringing" is one, but not "hard working" or "Beijing". */
const PASTIME =
  /^(?:\w+ )?\w{4,}ing$(?<!(?:lov|car|go|look|work|charm|amaz|interest|morn|even|th|kidd|brows|j)ing)/;

const unread = (text: string): Detail => ({ kind: 'unread', thing: text, predicate: text });

/** A few words that stand by themselves, such as "Ohio born". */
export const isLabel = (text: string): boolean =>
  text.length <= LONGEST_CLAUSE && wordsOf(text).length <= 5 && (isThing(text) || /^[\d'"]+$/.test(text));

/** The next item of a list takes the list's verb: "hates cats, golf and jazz". */
function nextItem({ text, joiner }: Clause, list: Detail | undefined): Detail | undefined {
  const contrast = /^not (.+)/i.exec(text)?.[1];
  if (list?.kind === 'like' && contrast && isThing(contrast)) {
    return readPredicate(`am not ${isRole(contrast) ? withArticle(contrast) : `into ${contrast}`}`, true);
  }
  const isAside = /but/i.test(joiner) || /^(?:\w+ly|always|sometimes) /i.test(text);
  if (!list?.lead || isAside || !isThing(text)) return undefined;
  const [first = ''] = wordsOf(text);
  const isCounted = /^(?:an?|\d+|one|two|three|four)$/.test(first);
  if (!/^(?:like|dislike)$/.test(list.kind) && !(list.kind === 'has' && isCounted)) return undefined;
  const isVerb = list.lead.endsWith(' to ') && VERBS.has(first);
  const lead = isVerb ? list.lead : list.lead.replace(/(?<!no|addicted) to $/, ' ');
  return { ...detailOf(list.kind, isVerb ? gerundOf(text) : text, lead + text), lead: list.lead };
}

/** A noun phrase with no verb is an interest if it is a known one, or looks like the interests beside it. */
function bareThing({ text, joiner }: Clause, isAmongInterests: boolean): Detail | undefined {
  if (!isThing(text) || isDoubtful(text)) return undefined;
  const [first = '', ...others] = wordsOf(text);
  if (/^(?:\d+|one|two|three)$/.test(first)) {
    const isPet = /^(?:dog|cat|kid|pet|rabbit|horse)s?$/.test(others.at(-1) ?? '');
    return isPet ? detailOf('has', text, `have ${lowerFirst(text)}`) : undefined;
  }
  const isPlain = !others.some(isFunctionWord) && !/ly$/.test(first);
  const isKnown =
    topicNamed(text) || (isPlain && topicOf(text)) || (first === 'my' && topicNamed(others[0] ?? ''));
  const isPastime = isPlain && PASTIME.test(text);
  const isAlike =
    isAmongInterests && isPlain && (/[^su]s$/.test(text) || (/and/.test(joiner) && /^[A-Z]/.test(text)));
  if (!isKnown && !isPastime && !isAlike) return undefined;
  const isCommon =
    isPastime ||
    inSentenceCase(capitalise(first)) === first ||
    /^(?:my|the|good|bad|old|new|live|long|red|board|true|video|craft|road|\w+ing)$/.test(first);
  const thing = isCommon ? lowerFirst(text) : text;
  const named = /^(?:gym|beach|outdoors|outdoorsy|outside)$/.test(thing)
    ? topicNamed(thing)?.name
    : undefined;
  return detailOf('like', named ?? thing, `am into ${named ?? thing}`);
}

function readClause(clause: Clause, earlier: Reading[], person: Person | undefined): Detail {
  const { text } = clause;
  if (text.length > LONGEST_CLAUSE) return unread(text);
  const { predicate: written, subject, isConjugated } = predicateOf(text);
  const predicate = person === 'first' ? written : asOwn(written);
  if (isFiller(predicate)) return { ...unread(text), kind: 'filler' };
  if (isCliche(predicate)) return { ...unread(text), kind: 'cliche' };
  if (PRIVATE.test(text)) return unread(text);

  const last = subject ? undefined : earlier.findLast(({ kind }) => kind !== 'filler');
  // "I love to laugh and cook" is a list, though its first item is dropped.
  const list = last?.kind === 'cliche' ? readPredicate(predicateOf(last.text).predicate, true) : last;
  const [first = '', second] = wordsOf(predicate);
  // "Walks" and "dance music" are things in a list, but "plays guitar" and "cook a lot" are not.
  const isNoun = topicNamed(text) !== undefined || (second === undefined && list?.kind === 'like');
  const isPlainVerb =
    VERBS.has(first) &&
    second !== undefined &&
    (isFunctionWord(second) || (!topicNamed(first) && (person !== undefined || list?.kind === 'does'))) &&
    !list?.lead?.endsWith(' to ');
  const hasVerb =
    subject !== undefined ||
    /^(?:don't|never) /i.test(predicate) ||
    (!isNoun && (isConjugated || isPlainVerb));
  const read = readPredicate(hasVerb || !isConjugated ? predicate : text, hasVerb);
  if (read || hasVerb) return read ?? unread(text);

  const item = { ...clause, text: inSentenceCase(isConjugated ? text : predicate.replace(/^just /i, '')) };
  return nextItem(item, list) ?? bareThing(item, list?.kind === 'like') ?? unread(text);
}

/** Whether a clause only makes sense as the rest of the one before it. */
function continues(last: Reading, { text, joiner }: Clause, next: Detail): boolean {
  if (/^(?:i|i'?m|now|these days|s?he|s?he's)\b/i.test(text) && !/^(?:if|when) /i.test(last.text))
    return false;
  const isComma = joiner.trim() === ',';
  switch (last.kind) {
    case 'seeking':
      return true;
    case 'past':
    case 'wish':
    case 'avoids': {
      const startsAfresh =
        /but/.test(joiner) ||
        (isComma && next.kind === 'role') ||
        /^(?:love|like|enjoy|hate|is|has)/i.test(text);
      return !startsAfresh && !/^am (?:not )?an? /.test(last.predicate);
    }
    case 'unread':
      if (isLabel(last.text) && !isDoubtful(last.text)) return !isComma && next.kind === 'unread';
      return (
        !isComma ||
        next.kind === 'unread' ||
        (next.predicate.startsWith('am into') && !/^no /i.test(last.text))
      );
    default:
      // "Hiking with friends and family".
      return (
        !isComma &&
        / with /.test(last.thing) &&
        next.kind === last.kind &&
        !next.topic &&
        !/ing\b/.test(next.thing)
      );
  }
}

/** Reads each clause of a sentence that has lost its final punctuation. */
export function readSentence(sentence: string, voice: Person | undefined): Reading[] {
  const readings: Reading[] = [];
  let person = voice;
  for (const clause of splitClauses(sentence)) {
    const { subject } = predicateOf(clause.text.slice(0, LONGEST_CLAUSE));
    const last = readings.at(-1);
    // In "I have a dog who loves the beach", the beach is the dog's.
    const isAboutAnother =
      subject === 'third' &&
      (/^who/i.test(clause.text)
        ? last &&
          !/^(?:role|filler|cliche|past)$/.test(last.kind) &&
          !last.predicate.startsWith('am a ') &&
          !isLabel(last.text)
        : person === 'first');
    person ??= subject;
    const detail = isAboutAnother ? unread(clause.text) : readClause(clause, readings, person);
    if (last && detail.kind !== 'cliche' && continues(last, clause, detail)) {
      const rest = clause.joiner + clause.text;
      Object.assign(last, {
        text: last.text + rest,
        thing: last.thing + rest,
        predicate: last.predicate + rest,
      });
    } else readings.push({ ...clause, ...detail });
  }
  return readings;
}
