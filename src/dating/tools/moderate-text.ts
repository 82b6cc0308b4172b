import { z } from 'zod';
import { defineTool } from '../../tools/tool.js';
import { moderate, moderationSchema } from '../moderation/moderate.js';
import { routing } from '../routing/index.js';
import { textUpTo } from '../writing/fields.js';
import { bullets, paragraphs } from '../writing/phrasing.js';

const MAX_TEXT_CHARACTERS = 100_000;

export const moderateText = defineTool({
  name: 'moderateText',
  description:
    'Check whether a message is safe to send or to answer. It flags phone numbers, email addresses, payment requests, abuse, moves to other apps and links.',
  parameters: z.object({ text: textUpTo(MAX_TEXT_CHARACTERS).describe('the message to check') }),
  result: moderationSchema,
  readOnly: true,
  ...routing.moderateText,

  execute: ({ text }) => moderate(text),

  render: ({ summary, issues, safe }) =>
    paragraphs(
      summary,
      bullets(issues.map(({ detail }) => detail)),
      !safe &&
        'If you wrote it, take that out before you send it. If it was sent to you, you owe no answer, and you can block and report the sender.',
      issues.length === 0 && 'This check uses rules, not a model, so trust your own instincts too.',
    ),
});
