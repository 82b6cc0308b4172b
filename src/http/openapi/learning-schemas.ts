import { z } from 'zod';
import { type LearningReport, OBSTACLES } from '../../router/learning/report.js';

const share = z.number().min(0).max(1);
const time = z.iso.datetime();
const saving = z.object({ modelCalls: z.number(), usd: z.number().nullable() });

const agreement = z
  .object({ agreed: z.number(), total: z.number(), share: share.nullable(), lowerBound: share.nullable() })
  .describe('Of guesses with the model, on turns that training did not see.');

const useFigures = z.object({
  share: share.describe('Of the turns that it could take.'),
  agreement,
  obstacle: z.enum(OBSTACLES).nullable().describe('Why it can take none.'),
});

const figures = z.object({
  examples: z.number().describe('Labelled turns, trained or tested on.'),
  agreement,
  fastPath: useFigures,
  prefetch: useFigures,
  saved: saving.describe('In the last `days`.'),
  savable: saving.describe("Per 1,000 of the assistant's turns, with the fast path and prefetch on."),
});

const useState = z.object({
  setting: z.string(),
  withdrawn: z.boolean(),
  threshold: z.number().nullable().describe('The least probability of a guess. Null while it stays out.'),
});

export const learning = z.object({
  mode: z.enum(['auto', 'manual', 'off']),
  version: z.number().nullable(),
  trainedAt: time.nullable(),
  isTraining: z.boolean(),
  lastTraining: z
    .object({
      at: time,
      outcome: z.enum(['replaced', 'kept', 'empty']).describe('`kept`: the new result did worse.'),
      durationMs: z.number(),
    })
    .nullable(),
  lastFailure: z.object({ at: time, message: z.string() }).nullable().describe('On this instance.'),
  turns: z.object({
    stored: z.number(),
    labelled: z.number(),
    heldOut: z.number(),
    sinceTraining: z.number(),
  }),
  requiredAgreement: share,
  fastPath: useState,
  prefetch: useState,
  days: z.number(),
  costPerModelCallUsd: z.number().nullable(),
  total: figures,
  tools: z.array(figures.extend({ tool: z.string() })),
}) satisfies z.ZodType<LearningReport>;
