import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { parseSettings, readEnvironment, SETTING_NAMES } from '../src/config.js';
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

  it('refuses an issuer with no way to check tokens, which would leave the server open', () => {
    expect(() => parseSettings({ JWT_ISSUER: 'https://id.example.com' })).toThrow('JWT_SECRET or JWKS_URL');
  });

  it.each([
    ['UTF-8', (text) => Buffer.from(text)],
    ['UTF-8 with a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('reads .env in %s, below the environment', (_form, encode) => {
    const file = join(tempDir(), '.env');
    writeFileSync(file, encode('  \r\nMODEL=from-file\r\n  # A comment\r\nPORT=1\r\nHOST="::1"\r\n'));
    vi.stubEnv('MODEL', '').stubEnv('HOST', undefined).stubEnv('PORT', '2');
    expect(readEnvironment(file)).toMatchObject({ MODEL: 'from-file', PORT: '2', HOST: '::1' });
    vi.unstubAllEnvs();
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
