import { z } from 'zod';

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
