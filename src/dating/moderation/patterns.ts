/** A group that matches any of the comma-separated words or patterns. */
export const oneOf = (list: string): string => `(?:${list.trim().split(/,\s+/).join('|')})`;

/** A pattern that matches where any of `patterns` stands as whole words. */
export const anyPhrase = (...patterns: string[]): RegExp =>
  new RegExp(`(?<![a-z\\d])(?:${patterns.join('|')})(?![a-z\\d])`);

/** The start of a clause. */
export const CLAUSE_START = '(?<=^|[.!?,;\\n] ?)';

export const clausesOf = (text: string): string[] => text.split(/[.,;!?\n]| but /);

/** Up to `count` words of the same sentence. */
export const skip = (count: number): string => `(?:[\\w'$£€-]{1,20} ){0,${count}}`;

export const YOU = '(?:you|u|ya|yu)';

/** Signs that a clause is about other people, the past, a job or an opinion. */
const STORY = anyPhrase(
  'he|she|they|his|her|their|people|someone|everyone|who|guys?|ex|family|groups?|friends?|m[ou]m|dad|parents|gran\\w*|aunt\\w*|sister|brother|boss|roommate',
  'was|were|had|did|saw|seen|read|heard|used to|ago|last|once|yesterday|came|went|sent|told|(?:delet|hack|crash|invent|stopp|learn|forgott?)\\w+|quit|lost',
  '(?:work\\w*|job|intern\\w*|interview\\w*|engineer|designer|manager|developer|lawyer) (?:\\w+ ){0,3}(?:at|for|with)(?! (?:me|you|u)\\b)|office|company|stocks?|shares|ads?|scam\\w*|news',
  "never|not|no|don'?t|doesn'?t|won'?t|isn'?t|hate|down|keeps?|update|filters?|stickers?|status|history|feed|notifications?|word|sounds?",
);

/** True when a clause of a lower-case text names a service, and tells no story about it. */
export const isOffered = (service: RegExp, text: string): boolean =>
  service.test(text) && clausesOf(text).some((clause) => service.test(clause) && !STORY.test(clause));
