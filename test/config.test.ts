import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseSettings, SETTING_NAMES, secretsOf } from '../src/config.js';
import { tempDir } from './support/temp-dir.js';

describe('settings', () => {
  it('has defaults, and counts an empty value as unset', () => {
    expect(parseSettings({ PORT: '', MODEL: '  ', OPENAI_API_KEY: '' })).toMatchObject({
      HOST: '127.0.0.1',
      PORT: 3000,
      MODEL: undefined,
      OPENAI_API_KEY: undefined,
      MAX_RETRIES: 2,
      FAST_PATH: 'shadow',
    });
  });

  it.each([
    ['PORT', 'eighty'],
    ['PORT', '70000'],
    ['MAX_RETRIES', '-1'],
    ['MAX_TOOL_ROUNDS', '2.5'],
    ['TURN_TIMEOUT_MS', '99999999999'],
    ['FAST_PATH', 'sometimes'],
    ['OPENAI_BASE_URL', 'localhost:11434'],
    ['OPENAI_API_KEY', 'sk-two words'],
    ['DATABASE_URL', 'mysql://user:hunter2@db/app'],
    ['API_KEYS', 'secret-without-user'],
    ['API_KEYS', 'same:a:free,same:b:free'],
    ['CORS_ORIGINS', 'https://app.example.com/path'],
    ['ALLOW_OPEN_ACCESS', 'perhaps'],
  ])('names %s when it is %j, without quoting it', (name, value) => {
    expect(() => parseSettings({ [name]: value })).toThrow(new RegExp(`^${name} must [^\\n]+$`));
    expect(() => parseSettings({ [name]: value })).not.toThrow(value);
  });

  it("refuses an admin key that is also a user's", () => {
    expect(() => parseSettings({ API_KEYS: 'same:u:free', ADMIN_API_KEY: 'same' })).toThrow('must differ');
  });

  it('still opens the file that release 0.1.0 made of sqlite:NAME', () => {
    const home = process.cwd();
    process.chdir(tempDir());
    onTestFinished(() => process.chdir(home));
    writeFileSync('sqlite:app.db', '');
    expect(parseSettings({ DATABASE_URL: 'sqlite:app.db' }).DATABASE_URL).toBe('sqlite:app.db');
  });

  it('refuses an issuer with no way to check tokens, which would leave the server open', () => {
    expect(() => parseSettings({ JWT_ISSUER: 'https://id.example.com' })).toThrow('JWT_SECRET or JWKS_URL');
  });

  it.each([
    '"postgres://ann:hunter2@db/app"',
    "'./hunter2.db'",
    'jdbc:postgresql://db/app?user=ann&password=hunter2',
    'host=db user=ann password=hunter2',
    'host=/run/postgresql dbname=hunter2',
    'Server=db;Database=app;User Id=ann;Pwd=hunter2;',
    'Data Source=hunter2.db',
    'postgres:/ann:hunter2@db/app',
    'postgres//ann:hunter2@db/app',
    'ann:hunter2@db/app',
    'a:hunter2@db/app',
    '//ann:hunter2@db/app',
    'hunter2@db.example.com/app',
    'hunter2.example.com:5432/app',
    'postgresql+asyncpg://ann:hunter2@db/app',
    'DATABASE_URL=postgres://ann:hunter2@db/app',
    "psql 'postgres://ann:hunter2@db/app'",
    `\${hunter2}`,
    `postgres://ann:\${hunter2}@db/app`,
    `\${{Postgres.hunter2}}`,
    '$HOME/hunter2.db',
    '%APPDATA%\\hunter2.db',
    'sqlite:hunter2.db',
    'sqlite:///hunter2.db?mode=rwc',
    'file:./hunter2.db?connection_limit=1',
    'file::memory:',
    '{"password":"hunter2"}',
    'undefined',
  ])('does not take %j for a SQLite path', (DATABASE_URL) => {
    expect(() => parseSettings({ DATABASE_URL })).toThrow(/^DATABASE_URL must be (?!.*hunter2)/);
  });

  it.each([
    'chat',
    'My Data/chat (1).db',
    "/home/o'neil/données.sqlite",
    'C:\\Users\\Ann Lee\\chat.db',
    'c:/data/chat.db',
    '\\\\nas\\c$\\chat.db',
    'file:./chat.db',
    'file:C:\\data\\chat.db',
    'file:///var/lib/chat.db',
    '/mnt/env=prod/2026-01-01T10:00/chat.db',
    'node_modules/@shop/bot/chat.db',
    'ann@shop.db',
    './a=b.db',
    ':memory:',
    'postgresql://ann:p%40ss@db/app?sslmode=require',
  ])('takes %j for a database', (DATABASE_URL) => {
    expect(parseSettings({ DATABASE_URL }).DATABASE_URL).toBe(DATABASE_URL);
  });

  it('says when quotes are what is wrong', () => {
    expect(() => parseSettings({ PORT: '"3000"' })).toThrow('Take off its quotes');
  });

  it('counts header values and the passwords in URLs as secrets', () => {
    const settings = parseSettings({
      MODEL_HEADERS: '{"Authorization": "Bearer first"}',
      FALLBACK_MODEL_HEADERS: '{"X-Key": "second"}',
      DATABASE_URL: 'postgres://db/app?password=third&sslmode=require',
      REDIS_URL: 'redis://:a%40b@cache',
    });
    expect(secretsOf(settings).sort()).toEqual(['Bearer first', 'a%40b', 'a@b', 'first', 'second', 'third']);
  });

  it('documents every setting', () => {
    const page = readFileSync('docs/settings.md', 'utf8');
    expect(SETTING_NAMES.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
  });

  it('lists every setting in .env.example, which as it stands changes nothing', () => {
    const example = readFileSync('.env.example', 'utf8');
    const uncommented = Object.fromEntries(
      [...example.matchAll(/^#? ?([A-Z_]+)=(.*)$/gm)].map((m) => [m[1], m[2]]),
    );
    expect(Object.keys(uncommented).sort()).toEqual([...SETTING_NAMES].sort());
    expect(parseSettings(uncommented)).toEqual(parseSettings());
  });
});
