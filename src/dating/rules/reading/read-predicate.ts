import { oneOf } from '../../moderation/patterns.js';
import { withArticle } from '../../writing/phrasing.js';
import { inSentenceCase, topicNamed, topicOf } from '../topics/find-topic.js';
import type { Detail, Kind } from './detail.js';
import { ADVERB } from './predicate.js';
import { gerundOf, isDoubtful, isRole, isThing, VERBS, wordsOf } from './words.js';

const leads = (lists: Partial<Record<Kind, string>>) =>
  Object.entries(lists).map(([kind, list]) => ({
    kind: kind as Kind,
    pattern: new RegExp(`^${ADVERB}${oneOf(list)}:? (.+)$`, 'i'),
  }));

/** What follows "I". The first kind that fits wins. */
const VERB_LEADS = leads({
  seeking:
    'want (?=someone|something|a relationship|to meet|to find)\\w+, hope to (?:meet|find), need someone',
  wish: '(?:want|hope|plan|would love|would like) to, wanna, dream of',
  past: 'used to, quit, gave up, no longer',
  like: `love, like, enjoy, adore, list, live for, can't (?:live without|get enough of|resist), (?:never say|can't say) no to,
    have a (?:thing|soft spot|passion|weakness) for`,
  dislike: "hate, dislike, loathe, detest, can't stand, (?:don't|do not) (?:really )?(?:like|enjoy)",
  place:
    '(?:moved|relocated) (?:here from|to|from), lived? in, grew up in, (?:went|have been|traveled|travelled) to, got back from, visited',
  has: 'have got, have(?! (?:been|never|to|no|not|\\w+ed) ), own',
});

/** What follows "I am". */
const BE_LEADS = leads({
  seeking: '(?:looking|searching|here) (?:for|to), seeking, hoping to (?:meet|find)',
  wish: '(?:hoping|planning) to, dreaming of',
  dislike: 'not (?:really )?(?:into|keen on|big on|a (?:big |huge )?fan of)',
  avoids: 'allergic to, (?:scared|afraid|terrified) of, not (?:much of )?an?',
  like: `into, big (?:on|into), obsessed with, passionate about, (?:keen|hooked) on, fond of, addicted to, interested in,
    (?:crazy|mad) about, (?:a )?(?:big |huge )?(?:fan|lover) of, (?:a )?sucker for`,
  learning: 'learning(?: how)?(?: to)?, studying, training for, teaching myself',
  place: '(?:originally )?from, (?:based|living) in, new (?:to|in), back from',
  fact: '(?:good|great|bad|terrible|awful|hopeless) at',
});

const LIST_HEADING =
  /^(?:(?:my )?(?:hobbies|interests|passions)(?: are| include|:)|things i (?:love|like):|(?:my )?favou?rite things(?: are|:)|((?:pet )?peeves:|things i hate:)) (.+)$/i;
const FAN = /^(?:an? )?(?:(?:big|huge|total|avid) )?(.+) (?:lover|fan|enthusiast|person)$/i;
const FORMER = /^(?:an? )?(?:ex|former|retired)[ -]/i;
const AGE = /^[1-9]\d(?: years old)?$/;
const WORKS_AS = /^work as (an? .+)$/i;

/** "playing rugby" is about rugby, "baking bread" about baking, and "running a bakery" not about running. */
function topicOfThing(thing: string) {
  const [first = '', second = ''] = wordsOf(thing);
  if (first === 'my') return topicNamed(second) ?? topicOf(thing);
  if (!first.endsWith('ing') || !second) return topicOf(thing);
  const hasObject = /^(?:an?|the|my|late)$/.test(second);
  const own = hasObject ? undefined : (topicNamed(thing) ?? topicNamed(first));
  return own ?? topicOf(thing.slice(first.length + 1));
}

export const detailOf = (kind: Kind, thing: string, predicate: string): Detail => ({
  kind,
  thing,
  predicate,
  topic: topicOfThing(thing),
});

/** Lowers a capital that only marked the start of a sentence. */
export const lowerFirst = (text: string): string =>
  text.replace(/^[A-Z](?![a-z]*[A-Z])/, (first) => first.toLowerCase());

function byLead(table: typeof VERB_LEADS, text: string, prefix: string): Detail | undefined {
  for (const { kind, pattern } of table) {
    const object = inSentenceCase(pattern.exec(text)?.[1] ?? '');
    if (!object) continue;
    const isTaste = kind === 'like' || kind === 'dislike';
    const thing = isTaste && /^to \w/.test(object) ? gerundOf(object.slice(3)) : object;
    if (kind !== 'seeking' && !isThing(thing)) return undefined;
    const lead =
      prefix +
      lowerFirst(text.slice(0, -object.length))
        .replace(':', '')
        .replace(/^list /, 'like ')
        .replace(/^(?=(?:big |huge )?(?:fan|lover|sucker) )/, 'a ');
    const about = kind === 'avoids' ? thing.replace(/ (?:person|fan|lover)$/, '') : thing;
    return { ...detailOf(kind, about, lead + object), lead: thing === object ? lead : `${lead}to ` };
  }
  return undefined;
}

function readRole(phrase: string): Detail {
  const role = withArticle(lowerFirst(phrase).replace(/^just (?=an? )/, ''));
  const loved = FAN.exec(role)?.[1] ?? '';
  const topic = topicNamed(loved);
  // "A dog lover" likes dogs, but "a greyhound lover" would lose a detail that way.
  if (topic?.name.toLowerCase().includes(loved.toLowerCase()))
    return { kind: 'like', thing: topic.name, predicate: `am ${role}`, topic };
  const about = role.replace(
    / (?:addict|nerd|geek|buff|snob|junkie|fanatic|lover|fan|enthusiast|rat|hoarder|beginner|mom|mum|dad)$/i,
    '',
  );
  if (FORMER.test(role)) return { kind: 'past', thing: role, predicate: `am ${role}` };
  return { kind: 'role', thing: role, predicate: `am ${role}`, topic: topicOf(about) };
}

function readAction(predicate: string): Detail | undefined {
  const action = predicate.replace(new RegExp(`^${ADVERB}(?:don't |do not |can't )?`), '');
  const [verb = ''] = wordsOf(action);
  const thing = gerundOf(action);
  if (!isThing(thing) || !(VERBS.has(verb) || /^(?:want|have)$/.test(verb))) return undefined;
  if (isDoubtful(predicate)) return detailOf(isDoubtful(action) ? 'fact' : 'avoids', thing, predicate);
  const detail = detailOf(
    /^(?:want|have|work|live|burn|smoke|drink|get|take|spend|speak)$/.test(verb) ? 'fact' : 'does',
    thing,
    predicate,
  );
  return predicate === verb && detail.topic ? { ...detail, kind: 'like' } : detail;
}

/** Reads what follows "I", if it has a known shape. `hasVerb`: its first word is surely a verb. */
export function readPredicate(predicate: string, hasVerb: boolean): Detail | undefined {
  const [, peeves, listed] = LIST_HEADING.exec(predicate) ?? [];
  if (listed) return byLead(VERB_LEADS, `${peeves ? 'dislike' : 'like'} ${listed}`, '');

  const state = WORKS_AS.exec(predicate)?.[1] ?? predicate.replace(/^am /i, '');
  const hasBe = state !== predicate;
  if (AGE.test(state)) return detailOf('fact', state, `am ${state}`);
  const led =
    (!hasBe && !/^Love [A-Z].* fan$/.test(state) && byLead(VERB_LEADS, predicate, '')) ||
    byLead(BE_LEADS, state, 'am ');
  if (led) return led;
  const isNoun = hasBe || !hasVerb;
  const isNamedRole = hasBe && /^an? (?!bit|little|lot)/i.test(state) && isThing(state);
  if (isNamedRole || (isNoun && isRole(state) && !/^(?:love|like|hate)/i.test(state))) return readRole(state);
  return hasVerb && !hasBe ? readAction(lowerFirst(predicate)) : undefined;
}
