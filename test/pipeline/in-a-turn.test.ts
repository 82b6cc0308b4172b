import { expect, it } from 'vitest';
import { z } from 'zod';
import { parallel, sequence, withFallback } from '../../src/pipeline/index.js';
import { calls } from '../support/test-app.js';
import { ask, asTool } from './as-tool.js';

it("a pipeline's model calls are in the turn's usage and trace", async () => {
  const steps = sequence(ask('draft'), parallel({ a: ask('a'), b: ask('b') }));
  const { chat, get } = await asTool(steps, { script: [calls(['pipe']), 'draft', 'same', 'same', 'Done.'] });
  const { turnId, toolCalls, usage, degraded } = await chat('go');
  expect(toolCalls[0].result).toEqual({ a: 'same', b: 'same' });
  expect({ degraded, ...usage }).toMatchObject({
    degraded: false,
    modelCalls: 5,
    inputTokens: 50,
    outputTokens: 25,
  });

  const { steps: traced } = (await get(`/turns/${turnId}`)).body;
  expect(traced.filter(({ type, callId }) => type === 'model' && callId === toolCalls[0].id)).toHaveLength(3);
});

it('a fallback after a bad answer degrades the turn, and one for want of a model does not', async () => {
  const steps = withFallback(z.string(), ask('draft'), async () => 'by rules');
  const refused = await asTool(steps, { script: [calls(['pipe']), { refusal: 'No.' }, 'Done.'] });
  expect(await refused.chat('go')).toMatchObject({
    toolCalls: [{ result: 'by rules' }],
    degraded: true,
    warnings: [{ code: 'output_refusal' }],
  });

  const alone = await asTool(steps);
  expect(await alone.chat({ message: 'go', toolChoice: { name: 'pipe' } })).toMatchObject({
    toolCalls: [{ result: 'by rules' }],
    degraded: false,
  });
});
