import { hasEmailAddress } from './email-address.js';
import { normalise } from './normalise.js';
import { anyPhrase } from './patterns.js';
import { hasPhoneNumber } from './phone-number.js';

const APPS = {
  Snapchat: anyPhrase('snap ?chat', '(?:my|on) snap(?! [a-z]+s\\b)', '(?:snap|sc) ?[:@] ?\\w+', 'snap me'),
  Instagram: anyPhrase('instagram', 'insta(?![- ]?pot|-)', '(?:my|on) ig', 'ig ?[:@] ?\\w+'),
  TikTok: anyPhrase('tik[ -]?toks?'),
};

/** What a bio may not hold, each worded to follow "remove". */
export function findContactDetails(text: string): string[] {
  const lower = normalise(text).toLowerCase();
  return [
    hasPhoneNumber(lower) && 'the phone number',
    hasEmailAddress(lower) && 'the email address',
    ...Object.entries(APPS).map(([app, mention]) => mention.test(lower) && `the mention of ${app}`),
  ].filter((found) => found !== false);
}
