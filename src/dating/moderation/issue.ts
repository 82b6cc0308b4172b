import { z } from 'zod';

export const issueSchema = z.object({
  type: z.enum(['personal_info', 'financial', 'abuse', 'social_media', 'external_link', 'tone', 'quality']),
  detail: z.string(),
  severity: z.enum(['high', 'medium', 'low']),
});

export type Issue = z.infer<typeof issueSchema>;
