/**
 * How far an ending alone makes a domain. A missing space makes "ok.so" and "film.tv" look like domains, so
 * an ending counts by how unlike the start of a sentence it is.
 */
export type EndingKind = 'sure' | 'likely' | 'noun' | 'opener';

const ENDINGS: [EndingKind, string][] = [
  ['sure', 'com org gov io xyz'],
  ['likely', 'net edu biz info app dev icu vip mobi'],
  [
    'noun',
    `site online club shop store blog link live top page bio art photo photos pics date dating chat fun life world space tech website cam
    click email studio design photography music social cloud pro one win cash money finance exchange fit travel zone`,
  ],
  [
    'opener',
    'me in it to us be at so no is am my do go he hi if of oh ok on or up we ya la da im id ur an as by ha ah ma na lo tc love how call',
  ],
];
const KIND_OF = new Map(
  ENDINGS.flatMap(([kind, endings]) => endings.split(/\s+/).map((ending) => [ending, kind] as const)),
);
const COUNTRY =
  /^(?:a[eiru]|b[gr]|c[achlnoz]|d[ek]|e[egsu]|f[imr]|g[ghlr]|h[kru]|i[elr]|jp|k[erz]|l[tvy]|m[lx]|n[glz]|p[hklt]|r[osu]|s[eghk]|t[hkrvw]|u[ak]|vn|ws|za)$/;

/** Undefined for a lower-case word that is not known to end a domain. */
export const endingKind = (ending: string): EndingKind | undefined =>
  KIND_OF.get(ending) ?? (COUNTRY.test(ending) ? 'likely' : undefined);
