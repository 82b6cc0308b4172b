import { z } from 'zod';
import { defineTool } from '../../tools/tool.js';
import { moderate, moderationSchema } from '../moderation/moderate.js';
import { routing } from '../routing/index.js';
import { cutToFit } from '../writing/characters.js';
import { bullets, paragraphs } from '../writing/phrasing.js';

/** A bound on work, so it needs no exact count of characters, which is slow at this size. */
const MAX_TEXT_LENGTH = 100_000;
const MAX_QUOTED = 200;

export const moderateText = defineTool({
  name: 'moderateText',
  description:
    'Check whether a message is safe to send or to answer. It flags phone numbers, email addresses, payment requests, abuse, moves to other apps and links.',
  parameters: z.object({ text: z.string().max(MAX_TEXT_LENGTH).describe('the message to check') }),
  result: moderationSchema,
  readOnly: true,
  ...routing.moderateText,

  execute: ({ text }) => moderate(text),

  render: ({ text, summary, issues, safe }) =>
    paragraphs(
      summary,
      bullets(issues.map(({ detail }) => detail)),
      !safe &&
        'If you wrote it, take that out before you send it. If it was sent to you, you owe no answer, and you can block and report the sender.',
      // Whoever picked the text out of a message may have missed some of it.
      safe && text.trim() !== '' && `I checked: "${cutToFit(text.trim(), MAX_QUOTED)}"`,
      issues.length === 0 && 'This check uses rules, not a model, so trust your own instincts too.',
    ),
});
