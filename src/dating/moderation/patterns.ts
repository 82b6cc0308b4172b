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
