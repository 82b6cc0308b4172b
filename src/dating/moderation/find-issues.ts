import { z } from 'zod';
import { countCharacters } from '../writing/characters.js';
import { findAbuse } from './abuse.js';
import { withoutEmailAddresses } from './email-address.js';
import { hasLink } from './link.js';
import { normalise } from './normalise.js';
import { movesToAnotherApp } from './other-app.js';
import { pointsToPayment } from './payment.js';
import { hasPhoneNumber } from './phone-number.js';

export const issueSchema = z.object({
  type: z.enum(['personal_info', 'financial', 'abuse', 'social_media', 'external_link', 'tone', 'quality']),
  detail: z.string(),
  severity: z.enum(['high', 'medium', 'low']),
});

export type Issue = z.infer<typeof issueSchema>;

export const THREAT: Issue = {
  type: 'abuse',
  severity: 'high',
  detail: 'It has a threat, which has no place in a chat.',
};

// No detail repeats the text, which would carry a phone number into replies and logs.
const ISSUES = {
  phone: {
    type: 'personal_info',
    severity: 'high',
    detail: 'It has a phone number. Keep to the app until you have met and trust each other.',
  },
  email: {
    type: 'personal_info',
    severity: 'high',
    detail:
      'It has an email address, which can give away a full name and other accounts. Keep to the app for now.',
  },
  payment: {
    type: 'financial',
    severity: 'high',
    detail:
      'It asks for or points to a payment, a common sign of a dating scam. Never send money to a match.',
  },
  insult: {
    type: 'abuse',
    severity: 'high',
    detail: 'It has an insult, which has no place in a chat.',
  },
  threat: THREAT,
  otherApp: {
    type: 'social_media',
    severity: 'medium',
    detail:
      "It has a handle or a move to another app, where the dating app's protections do not reach. Stay here until you trust each other.",
  },
  link: {
    type: 'external_link',
    severity: 'medium',
    detail: 'It has a link. Describe the page instead, and do not open links from someone you have not met.',
  },
  shouting: {
    type: 'tone',
    severity: 'low',
    detail: 'It is mostly capitals, which reads as shouting. Lower case comes across as friendlier.',
  },
  short: {
    type: 'quality',
    severity: 'low',
    detail: 'It is very short, so there is little to reply to. A question would help.',
  },
} satisfies Record<string, Issue>;

/** Enough to tell 4 characters from 11. Counting them all takes quadratic time in Node 20. */
const COUNTED_UNITS = 400;

export function findIssues(text: string): Issue[] {
  const plain = normalise(text);
  const lower = plain.toLowerCase();
  const withoutEmails = withoutEmailAddresses(plain);
  const abuse = findAbuse(lower);
  const length = countCharacters(text.trim().slice(0, COUNTED_UNITS));
  return [
    hasPhoneNumber(lower) && ISSUES.phone,
    withoutEmails !== plain && ISSUES.email,
    pointsToPayment(lower) && ISSUES.payment,
    abuse !== undefined && ISSUES[abuse],
    movesToAnotherApp(withoutEmails.toLowerCase()) && ISSUES.otherApp,
    hasLink(withoutEmails) && ISSUES.link,
    length > 10 && isMostlyCapitals(text) && ISSUES.shouting,
    length < 5 && ISSUES.short,
  ].filter((issue) => issue !== false);
}

/** Over 70% of the letters. The few capitals of "OK, 7:30 PM" are not shouting. */
function isMostlyCapitals(text: string): boolean {
  const letters = text.match(/\p{L}/gu)?.length ?? 0;
  const capitals = text.match(/\p{Lu}/gu)?.length ?? 0;
  return capitals > 7 && capitals / letters > 0.7;
}
