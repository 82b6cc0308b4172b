import { z } from 'zod';
import { issueSchema } from './issue.js';

export const moderationSchema = z.object({
  text: z.string(),
  safe: z.boolean(),
  issueCount: z.int(),
  issues: z.array(issueSchema),
  summary: z.string(),
});

/** Checks a message by rules, in time linear in its length. */
export async function moderate(text: string): Promise<z.infer<typeof moderationSchema>> {
  // The rules take a while to load, so that waits for the first check.
  const { findIssues } = await import('./find-issues.js');
  const issues = findIssues(text);
  const safe = issues.every(({ severity }) => severity !== 'high');
  return { text, safe, issueCount: issues.length, issues, summary: summarise(safe, issues.length) };
}

function summarise(safe: boolean, count: number): string {
  if (count === 0) return 'That message looks safe: I found no issues.';
  const issues = count === 1 ? 'one issue' : `${count} issues`;
  return safe
    ? `That message looks safe, with ${issues} worth a second look.`
    : `That message is not safe: I found ${issues}.`;
}
