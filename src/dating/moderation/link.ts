import { oneOf } from './patterns.js';

// A missing space makes "ok.so" and "me.in" look like domains, so an ending counts by how unlike a word it is.
const SURE_ENDING =
  oneOf(`com, org, edu, gov, biz, xyz, io, ly, gg, tv, fm, ru, cn, uk, nl, fr, de, au, nz, br, jp, kr, za, eu, ch, pl,
  cz, se, dk, fi, mx, tk, cc, ca, es, dev, icu, vip, mobi, net, info, app, co, ai`);
const WORD_ENDING =
  oneOf(`me, in, it, to, us, be, at, so, no, is, am, site, online, club, shop, store, blog, link, live, love, top, page,
  bio, art, photo, photos, pics, date, dating, chat, fun, life, world, space, tech, website, cam, click, email, studio`);
const START = '(?<![\\w@-])(?<![\\w-]\\.)';
const HOST = '(?:[a-z\\d][a-z\\d-]{0,62}\\.){1,4}';

const CERTAIN = new RegExp(
  [
    '\\b(?:h[tx]{2}ps?|ftp)://\\S',
    '\\bwww(?:\\. ?| dot )[a-z\\d-]{2,63}(?:\\.| dot )',
    `${START}${HOST}[a-z]{2,12}(?<!\\.(?:and|he|she|him|her|his|yes|no|w|n|m|[ap]m))/[\\w@#?~]{2}`,
    `${START}(?:\\d{1,3}\\.){3}\\d{1,3}[:/]\\w`,
    '(?<![\\w-])(?!(?:the|a) )[a-z\\d-]{2,63}(?: dot | ?[([{](?:dot|\\.)[)\\]}] ?| \\. ?)(?:com|net|org|io)\\b(?! (?:boom|bubble|era|crash))',
  ].join('|'),
  'i',
);
const DOMAIN = new RegExp(`${START}(${HOST})(?:(${SURE_ENDING})|${WORD_ENDING})(?![\\w'-])`, 'gi');
const INVITATION =
  /\b(?:visit|check out|go to|click|site(?: is)?|website(?: is)?|link(?: is)?|blog(?: is)?|(?:pics|photos|me|mine|more|up) at):? $/i;
const TECHNOLOGY = /^(?:asp|vb|ado|socket|b|m)\.$/i;

/** Words that end a sentence in chat and would make a poor name for a site. */
const CHAT_WORD = new RegExp(
  `^${oneOf(`\\d+(?:[ap]m)?, ok, okay, k, ya, ye[sa]h?, no, hi, hey, lol, haha, u, you, me, it, too, now, then, there, here, home, later,
    today, tonight, tomorrow, tmr, soon, done, fine, good, gr8, great, cool, nice, sure, sorry, thanks, thx, pls, please, well, wait, work, late,
    night, day, time, that, this, up, out, on, in, down, slow, bad, again, yet, already, dear, da, lor, la`)}\\.$`,
  'i',
);

/** True for a URL or a bare domain in a normalised text that has kept its capitals. */
export function hasLink(text: string): boolean {
  if (CERTAIN.test(text)) return true;
  for (const { 0: domain, 1: host = '', 2: sureEnding, index } of text.matchAll(DOMAIN)) {
    if (TECHNOLOGY.test(host) || CHAT_WORD.test(host)) continue;
    if (sureEnding && /^(?:com|org)$/i.test(sureEnding)) return true;
    const startsSentence = /\.[A-Z][a-z]+$/.test(domain);
    if (startsSentence) continue;
    if (sureEnding || host.includes('-') || /\.co\.$/i.test(host)) return true;
    if (INVITATION.test(text.slice(Math.max(0, index - 20), index)) && host.length > 6) return true;
  }
  return false;
}
