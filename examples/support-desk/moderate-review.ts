import { codeStep, defineTool, keep, modelStep, sequence, when, withFallback } from 'tool-router';
import { z } from 'zod';

const parameters = z.object({ review: z.string().describe('the text of the review') });
const verdict = z.object({ action: z.enum(['publish', 'reject', 'hold']), explanation: z.string() });

const classify = modelStep({
  name: 'classify',
  instructions: 'Classify this product review. Honest criticism is fine.',
  prompt: ({ review }: z.infer<typeof parameters>) => review,
  labels: ['fine', 'spam', 'abuse'],
  temperature: 0,
});

// Policy belongs in code: the model only labels and explains.
const decide = codeStep('decide', ({ label }: { label: string }) =>
  label === 'fine' ? 'publish' : 'reject',
);

const explain = modelStep({
  name: 'explain',
  prompt: ({ label }: { label: string }) =>
    `In one polite sentence, tell a customer that their review was rejected as ${label}.`,
});

const moderate = sequence(
  keep('label', classify),
  keep('action', decide),
  keep(
    'explanation',
    when(
      ({ action }) => action === 'reject',
      explain,
      async () => 'It follows the guidelines.',
    ),
  ),
);

const holdForStaff = async () => ({
  action: 'hold',
  explanation: 'No model could check it, so our staff will.',
});

const moderateOrHold = withFallback(verdict, moderate, holdForStaff);

export const moderateReview = defineTool({
  name: 'moderateReview',
  description: 'Check whether a product review can be published.',
  parameters,
  examples: ['Can this review be published? "Boils fast, looks great."', 'check my review: it leaks'],
  readOnly: true,
  execute: moderateOrHold,
  render: ({ action, explanation }) => `My decision is to ${action} this review. ${explanation}`,
});
