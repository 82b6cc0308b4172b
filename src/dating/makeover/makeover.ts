import { z } from 'zod';
import { toneSchema } from '../writing/bio.js';
import { MAX_PROFILE_CHARACTERS, textUpTo } from '../writing/fields.js';

export const makeoverRequest = z.object({
  bio: textUpTo(MAX_PROFILE_CHARACTERS).describe('your current bio'),
  name: textUpTo(100).optional().describe('your first name'),
  interests: z.array(textUpTo(100)).max(30).optional().describe('your interests'),
  tone: toneSchema.default('witty').describe('the tone of the new bio'),
});

const lines = z.array(z.string().min(1));

export const makeoverSchema = z.object({
  analysis: z.object({ strengths: lines, weaknesses: lines, tips: lines.min(1) }),
  improvedBio: z.string().min(1),
  conversationStarters: lines.min(1),
  /** 1 the first model, 2 the second model, 3 one combined prompt, 4 rules, 5 general advice. */
  degradationLevel: z.int().min(1).max(5),
});

export type MakeoverRequest = z.infer<typeof makeoverRequest>;
export type Makeover = z.infer<typeof makeoverSchema>;

/** Level 5: the same for everyone, and it says so. */
export const GENERAL_ADVICE: Makeover = {
  analysis: {
    strengths: [],
    weaknesses: [],
    tips: [
      'General advice: name two or three things you really did this month.',
      'General advice: say in one line what you are looking for.',
      'General advice: end on a question that is easy to answer.',
    ],
  },
  improvedBio:
    'General template, to fill in: Most weekends you will find me [something you do]. I could talk for an hour about [something you love]. What should I try next?',
  conversationStarters: [
    'What does your ideal free Saturday look like?',
    'What could you talk about for an hour with no notes?',
    'What is the best thing you tried for the first time this year?',
  ],
  degradationLevel: 5,
};
