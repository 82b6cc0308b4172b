import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { createApp, createRouter } from '../../src/index.js';
import { collectingLogger } from '../support/test-app.js';

afterEach(() => vi.unstubAllEnvs());

function start(create, { settings, ...options } = {}) {
  const logger = collectingLogger();
  const assistant = { name: 'test', instructions: '', tools: [] };
  const started = create({
    assistant,
    logger,
    settings: { DATABASE_URL: ':memory:', ...settings },
    ...options,
  });
  onTestFinished(() => started.close());
  return {
    started,
    warnings: () => logger.lines.flatMap(({ level, message }) => (level === 'warn' ? message : [])),
  };
}

it.each([
  [{ settings: { ADMIN_API_KEY: 'hunter' } }, 'ADMIN_API_KEY is very short'],
  [{ settings: { API_KEYS: 'long-enough:a:free,hunter:b:free' } }, 'A key in API_KEYS is very short'],
  [{ settings: { API_KEYS: '"hunter2hunter2:a:free"' } }, 'API_KEYS is in quotes'],
  [{ settings: { MODEL: "'hunter'" } }, 'MODEL is in quotes'],
  [{ settings: { ADMIN_API_KEY: `\${hunter_key}` } }, 'ADMIN_API_KEY holds a variable'],
  [{ settings: { API_KEY: 'hunter2' } }, 'The setting is API_KEYS'],
  [{ settings: { retentionDays: 30 } }, 'The setting is RETENTION_DAYS'],
  [{ settings: { OPENAI_API_BASE: 'http://hunter' } }, 'The setting is OPENAI_BASE_URL'],
  [{ setings: {} }, 'The option is settings'],
  [{ databaseUrl: 'hunter.db' }, 'Give it as settings.DATABASE_URL'],
])('%j is warned of, without the value', (options, warning) => {
  for (const create of [createApp, createRouter]) {
    const warnings = start(create, options).warnings();
    expect(warnings).toEqual([expect.stringContaining(warning)]);
    expect(warnings[0]).not.toContain('hunter');
  }
});

it.each(['authenticat', 'authentication', 'auth'])('the option %s is warned of', (name) => {
  expect(start(createApp, { [name]: () => {} }).warnings()).toEqual([
    expect.stringContaining('The option is authenticate'),
  ]);
});

it('an option that chat does not have is warned of once', async () => {
  const { started, warnings } = start(createRouter);
  for (const message of ['Hi', 'Hello']) await started.chat({ message }, { userId: 'ann' });
  expect(warnings()).toEqual(['userId is not an option of chat, and is ignored. The option is user']);
});

it("other programs' variables are left alone, and a clear slip among them is not", () => {
  const others = [
    'MODE',
    'HOSTS',
    'API_KEY',
    'REDIS_URI',
    'LOGLEVEL',
    'OPENAI_MODEL',
    'DATABASE_URI',
    'port',
  ];
  const settings = Object.fromEntries([...others, 'ADMIN_API_KY'].map((name) => [name, 'x']));
  for (const name of Object.keys(settings)) vi.stubEnv(name, 'x');
  expect(start(createApp, { settings }).warnings()).toEqual([expect.stringContaining('ADMIN_API_KY')]);
});
