import { expect, it } from 'vitest';
import { describeRouting } from '../../src/cli/describe-routing.js';
import { parseSettings } from '../../src/config.js';

it.each([
  [{ OPENAI_API_KEY: 'key' }, 'gpt-6-luna at OpenAI, then the embedded router'],
  [
    { OPENAI_BASE_URL: 'http://localhost:1', MODEL: 'a', FALLBACK_MODEL: 'b', LOCAL_FALLBACK: 'off' },
    'a at localhost:1, then b at localhost:1',
  ],
])('names who routes with %j', (settings, words) => {
  expect(describeRouting(parseSettings(settings))).toBe(words);
});
