import type { Makeover } from './makeover.js';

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
