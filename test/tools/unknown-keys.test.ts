import { describe, expect, it } from 'vitest';
import { startApp, tool } from '../support/test-app.js';

async function warningsOf({ fields = {}, assistant = {}, settings = {}, tools = [tool('pay', fields)] }) {
  const { logs } = await startApp({
    assistant: { name: 'a', instructions: '', tools, ...assistant },
    settings,
  });
  return logs.filter(({ level }) => level === 'warn').map(({ message }) => message);
}

describe('an unknown key of a tool', () => {
  it.each([
    ...[
      'needApproval',
      'needs_approval',
      'needsAproval',
      'requireApproval',
      'requiresConfirmation',
      'approvalRequired',
    ].map((key) => [key, 'needsApproval']),
    ['requiresModel', 'needsModel'],
    ['tier', 'tiers'],
    ['teirs', 'tiers'],
    ['allowedTiers', 'tiers'],
    ['rateLimitPerMinute', 'rateLimit'],
  ])('stops the start when %s stands for %s', async (key, field) => {
    await expect(warningsOf({ fields: { [key]: true } })).rejects.toThrow(
      `Tool "pay": ${key}: write this field as ${field}.`,
    );
  });

  it('only warns of a misspelt readOnly, without which a tool is guarded more', async () => {
    expect(await warningsOf({ fields: { readonly: true } })).toEqual([
      'Tool "pay": readonly is not a known field, and is ignored (the field is readOnly)',
    ]);
  });

  it.each([{ disabled: true }, { isEnabled: () => false }, { inputGuardrails: [{}] }])(
    'stops the start when it is a guard that we lack (%#)',
    (fields) => expect(warningsOf({ fields })).rejects.toThrow('is not supported'),
  );

  it.each([
    [{ category: 'money' }, 'category is not a known field, and is ignored'],
    [{ approvalMessage: 'Sure?' }, 'approvalMessage is not'],
    [{ isEnabled: true }, 'isEnabled is not'],
    [{ timeout: 5000 }, '(the field is timeoutMs)'],
    [{ requireApproval: false }, '(the field is needsApproval)'],
    [{ requireApproval: true, needsApproval: true }, '(the field is needsApproval)'],
    [{ rateLimit: { calls: 1, perSeconds: 1, per: 'ip' } }, 'rateLimit.per is not'],
  ])('gets a warning in %j', async (fields, message) => {
    expect(await warningsOf({ fields })).toEqual([expect.stringContaining(message)]);
  });

  it("passes when it is private, or an instance's state", async () => {
    const instance = Object.assign(new (class Pay {})(), tool('pay'), { database: {} });
    expect(await warningsOf({ tools: [instance, tool('ping', { _meta: {} })] })).toEqual([]);
  });
});

describe('an unknown key of an assistant', () => {
  it.each([
    [{ needsApproval: true }, 'needsApproval guards nothing here: set needsApproval on each tool'],
    [{ fixed_reply() {} }, 'write this field as fixedReply'],
    [{ ID: 'shop' }, 'write this field as id'],
  ])('stops the start when it is a guard (%#)', (assistant, message) =>
    expect(warningsOf({ assistant })).rejects.toThrow(message),
  );

  it('otherwise gets a warning', async () => {
    expect(await warningsOf({ assistant: { smalltalk: [], temperature: { routeing: 0 } } })).toEqual([
      'The assistant: smalltalk is not a known field, and is ignored (the field is smallTalk)',
      'The assistant: temperature.routeing is not a known field, and is ignored (the field is routing)',
    ]);
  });
});

it.each([
  [
    { timeoutMs: 300_000 },
    {},
    [expect.stringMatching(/^Tool "pay": timeoutMs is 300000, .* TURN_TIMEOUT_MS/)],
  ],
  [{}, { TOOL_TIMEOUT_MS: 300_000 }, [expect.stringMatching(/^TOOL_TIMEOUT_MS is 300000/)]],
  [{ timeoutMs: 300_000 }, { TURN_TIMEOUT_MS: 400_000 }, []],
  [{}, { TURN_TIMEOUT_MS: 5000 }, []],
])('a timeout is warned of when it was set longer than a turn (%#)', async (fields, settings, warnings) => {
  expect(await warningsOf({ fields, settings })).toEqual(warnings);
});
