import { modelStep } from '../../src/pipeline/index.js';
import { startApp, tool } from '../support/test-app.js';

/** An app whose one tool, `pipe`, is `step`. `run` calls it and resolves to the call's record. */
export async function asTool(step, { traits, ...options } = {}) {
  const app = await startApp({
    tools: [tool('pipe', { execute: step, readOnly: true, ...traits })],
    ...options,
  });
  return { ...app, run: async (input = {}) => (await app.post('/tools/pipe', input)).body };
}

export const promptOf = ({ messages }) => messages.find(({ role }) => role === 'user').content;

/** A model step whose prompt is its name and its input. */
export const ask = (name, options) =>
  modelStep({ name, prompt: (input) => `${name} ${JSON.stringify(input)}`, ...options });
