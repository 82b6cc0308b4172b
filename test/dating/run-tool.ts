import { datingAssistant } from '../../src/dating/index.js';
import { scriptedModel, startApp } from '../support/test-app.js';

const NO_MODEL = {
  signal: new AbortController().signal,
  generate: async () => ({ ok: false, error: { code: 'no_model', message: 'No model is configured.' } }),
};

/** Runs a tool with no model and no server, through its own schemas. The result gains its `reply`. */
export async function byRules(name, given) {
  const tool = datingAssistant.tools.find((each) => each.name === name);
  const args = tool.parameters.parse(given);
  const result = tool.result.parse(await tool.execute(args, NO_MODEL));
  return { ...result, reply: tool.render(result, args) };
}

/** The assistant over HTTP on a scripted first model and, with `second`, a scripted second one. */
export async function withModel(first, second) {
  const asSteps = (script) =>
    script.map((step) =>
      typeof step === 'string' || step.status || step.finish ? step : JSON.stringify(step),
    );
  const fallback = second && (await scriptedModel(asSteps(second)));
  const { post, model } = await startApp({
    assistant: datingAssistant,
    script: asSteps(first),
    settings: fallback && { FALLBACK_MODEL: 'second', FALLBACK_BASE_URL: fallback.url },
  });
  return {
    requests: model.requests,
    secondRequests: fallback?.requests,
    run: async (name, args) => (await post(`/tools/${name}`, args)).body,
  };
}

export const textOf = (request) => request.messages.map(({ content }) => content).join('\n');

export const lengthOf = (text) => [...new Intl.Segmenter().segment(text)].length;
