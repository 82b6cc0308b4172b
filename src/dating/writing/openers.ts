import { z } from 'zod';
import { findContactDetails } from '../moderation/contact-details.js';
import { countCharacters } from './characters.js';
import { unwrap } from './prompt.js';

export const styleSchema = z.enum(['funny', 'thoughtful', 'flirty', 'casual']);
export type Style = z.infer<typeof styleSchema>;

const MIN_CHARACTERS = 11;
const MAX_CHARACTERS = 200;

/** What a model is told of any opener that it writes. */
export const OPENER_BRIEF = `Each is at most ${MAX_CHARACTERS} characters and asks about a specific detail of the profile, a different one where there are enough. No bare greeting, no remark on looks, no contact details.`;

const ASKS =
  /[?？؟]|\b(?:tell me|teach me|talk me through|I (?:need|have|want|would love) to (?:know|hear))\b/i;
const GREETING_WORDS =
  /\b(?:h(?:ey+|i+|ello|iya|owdy)|yo|good|morning|afternoon|evening|there|how|what|are|is|was|has|been|s|it|you|u|your|up|to|doing|going|day|week|weekend|today|tonight|things|so|far)\b/gi;
const NAME_GREETED = /^(?:[Hh](?:ey+|i+|ello|iya)),? \p{Lu}\p{Ll}+(?=[,.!])/u;
const PRAISE = 'beautiful|gorgeous|cute|hot|pretty(?! \\w)|handsome|stunning|attractive|lovely';
const LOOKS = new RegExp(
  [
    '\\b(?:sexy|hottie|cutie|good[- ]looking|your (?:smile|eyes|lips|body|figure|legs|curves|looks|dimples|abs))\\b',
    `\\byou(?:['’]re| are| look)(?: (?:so|really|very|super|this|that|absolutely))? (?:${PRAISE})\\b`,
    '\\byou look (?:\\w+ )?(?:great|good|amazing|incredible|fit)\\b',
    `\\b(?:${PRAISE}|nice|great|amazing) (?:smile|eyes|face|hair|body|legs|girl|guy|woman|man)\\b`,
    `\\b(?:hey|hi|hello|someone (?:so|this|as))(?: there)?,? (?:${PRAISE})\\b`,
  ].join('|'),
  'i',
);

/** Why a text is no opener, or undefined when it is one. */
export function openerFault(opener: string): string | undefined {
  const length = countCharacters(opener);
  if (length < MIN_CHARACTERS || length > MAX_CHARACTERS) {
    return `must be ${MIN_CHARACTERS} to ${MAX_CHARACTERS} characters`;
  }
  if (!/\p{L}/u.test(opener.replace(NAME_GREETED, '').replace(GREETING_WORDS, '')))
    return 'is a bare greeting';
  if (!ASKS.test(opener)) return 'must ask about something in the profile';
  if (LOOKS.test(opener)) return 'must not remark on looks';
  return findContactDetails(opener).length > 0 ? 'must hold no contact details' : undefined;
}

/** A model's openers. Bad ones are dropped; if fewer than `min` are left, the faults go back to the model. */
export function modelOpeners(min: number, max: number) {
  return z
    .array(z.string())
    .transform((written, context) => {
      const kept = new Map<string, string>();
      const faults: string[] = [];
      for (const [index, text] of written.entries()) {
        const opener = unwrap(text.replace(/^\s*(?:\d[.)]|[-*•])\s+/, ''));
        const wording = opener.toLowerCase().replace(/[^\p{L}\d]/gu, '');
        const fault = kept.has(wording) ? 'repeats another' : openerFault(opener);
        if (fault) faults.push(`number ${index + 1} ${fault}`);
        else kept.set(wording, opener);
      }
      if (kept.size < min)
        context.addIssue([`needs ${min} good openers, not ${kept.size}`, ...faults].join('; '));
      return [...kept.values()].slice(0, max);
    })
    .meta({ minItems: min });
}
