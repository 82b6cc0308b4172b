import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { type Answer, createApp, createRouter, rankTools, type SettingsInput } from 'tool-router';
import dating from 'tool-router/dating';
import assistant from './assistant.js';

process.env satisfies SettingsInput;
const settings = { DATABASE_URL: ':memory:', LOG_LEVEL: 'silent' };

const app = createApp({ assistant, settings, authenticate: (req) => ({ id: req.get('x-user') ?? 'guest' }) });
const server = express().use('/bot', app).listen(0, '127.0.0.1');
await once(server, 'listening');
const response = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/bot/chat`, {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ message: 'where is order 1042?' }),
});
assert.equal(((await response.json()) as Answer).response, 'Order 1042 has shipped.');
server.close();
await app.close();

const router = createRouter({ assistant: dating, settings });
assert.deepEqual((await router.chat({ message: 'Any tips for better photos?' })).toolsCalled, [
  'getProfileTips',
]);
await router.close();

assert.equal(rankTools(assistant.tools)('I want a refund')[0]?.name, 'refund');
