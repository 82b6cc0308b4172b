import OpenAI from 'openai';
import { startApp } from '../../support/test-app.js';

export const user = (content) => ({ role: 'user', content });

export const WEATHER = {
  type: 'function',
  function: {
    name: 'weather',
    description: 'The weather in a city.',
    parameters: { type: 'object', properties: { city: { type: 'string' } } },
  },
};

/** The app with the real SDK pointed at it. `ask` and `askStreamed` resolve to a whole completion. */
export async function startWithSdk(options) {
  const started = await startApp(options);
  const sdk = (apiKey = 'unused', maxRetries = 0) =>
    new OpenAI({ baseURL: `${started.url}/v1`, apiKey, maxRetries });
  const client = sdk();
  const body = (messages, rest) => ({
    model: 'any',
    messages: typeof messages === 'string' ? [user(messages)] : messages,
    ...rest,
  });
  return {
    ...started,
    sdk,
    client,
    ask: (messages, rest, request) => client.chat.completions.create(body(messages, rest), request),
    askStreamed: (messages, rest) =>
      client.chat.completions
        .stream(body(messages, { stream_options: { include_usage: true }, ...rest }))
        .finalChatCompletion(),
  };
}

export const replyOf = (completion) => completion.choices[0].message;
