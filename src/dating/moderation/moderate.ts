import { z } from 'zod';
import { countCharacters } from '../writing/characters.js';
import { hasEmailAddress, withoutEmailAddresses } from './email-address.js';
import { hasLink } from './link.js';
import { normalise } from './normalise.js';
import { movesToAnotherApp } from './other-app.js';
import { pointsToPayment } from './payment.js';
import { hasPhoneNumber } from './phone-number.js';

const issueSchema = z.object({
  type: z.enum(['personal_info', 'financial', 'abuse', 'social_media', 'external_link', 'tone', 'quality']),
  detail: z.string(),
  severity: z.enum(['high', 'medium', 'low']),
});

export const moderationSchema = z.object({
  text: z.string(),
  safe: z.boolean(),
  issueCount: z.int(),
  issues: z.array(issueSchema),
  summary: z.string(),
});

type Issue = z.infer<typeof issueSchema>;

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
    detail: 'It has an email address, which can give away a full name and other accounts.',
  },
  payment: {
    type: 'financial',
    severity: 'high',
    detail: 'It asks for or points to a payment, the most common sign of a dating scam.',
  },
  abuse: {
    type: 'abuse',
    severity: 'high',
    detail: 'It has an insult or a threat. If it was sent to you, you can block and report the sender.',
  },
  otherApp: {
    type: 'social_media',
    severity: 'medium',
    detail: "It has a handle or a move to another app, where the dating app's protections do not reach.",
  },
  link: {
    type: 'external_link',
    severity: 'medium',
    detail: 'It has a link. Links between strangers look like spam, and some are.',
  },
  shouting: { type: 'tone', severity: 'low', detail: 'It is mostly capitals, which reads as shouting.' },
  short: { type: 'quality', severity: 'low', detail: 'It is very short, so there is little to reply to.' },
} satisfies Record<string, Issue>;

/** Checks a message by rules, in time linear in its length. */
export async function moderate(text: string): Promise<z.infer<typeof moderationSchema>> {
  // Its word list takes a while to load, so that waits for the first check.
  const { isAbusive } = await import('./abuse.js');
  const plain = normalise(text);
  const lower = plain.toLowerCase();
  const length = countCharacters(text.trim());
  const issues = [
    hasPhoneNumber(lower) && ISSUES.phone,
    hasEmailAddress(lower) && ISSUES.email,
    pointsToPayment(lower) && ISSUES.payment,
    isAbusive(lower) && ISSUES.abuse,
    movesToAnotherApp(withoutEmailAddresses(lower)) && ISSUES.otherApp,
    hasLink(withoutEmailAddresses(plain)) && ISSUES.link,
    length > 10 && shareOfCapitals(text) > 0.7 && ISSUES.shouting,
    length < 5 && ISSUES.short,
  ].filter((issue) => issue !== false);
  const safe = issues.every(({ severity }) => severity !== 'high');
  return { text, safe, issueCount: issues.length, issues, summary: summarise(safe, issues.length) };
}

function shareOfCapitals(text: string): number {
  const letters = text.match(/\p{L}/gu)?.length ?? 0;
  return letters && (text.match(/\p{Lu}/gu)?.length ?? 0) / letters;
}

function summarise(safe: boolean, count: number): string {
  if (count === 0) return 'That message looks safe: I found no issues.';
  const issues = count === 1 ? 'one issue' : `${count} issues`;
  return safe
    ? `That message looks safe, with ${issues} worth a second look.`
    : `That message is not safe: I found ${issues}.`;
}
