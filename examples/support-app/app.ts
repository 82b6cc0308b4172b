import express from 'express';
import type Database from 'libsql';
import { type AppOptions, createApp, defineAssistant, RequestError } from 'tool-router';
import { freeTier } from './free-tier.js';
import { onlyLinksTo } from './guardrail.js';
import { instructions } from './instructions.js';
import { createLogin } from './login.js';
import { createMemory } from './memory.js';
import { ownership } from './ownership.js';
import { redaction } from './redaction.js';
import { type Customer, type Shop, shopTools } from './shop.js';
import { createVault } from './vault.js';

interface HostOptions extends Pick<AppOptions, 'settings' | 'logger'> {
  shop: Shop;
  db: Database.Database;
  password: string;
  vaultSecret: string;
  freeModel?: string;
}

/** The shop's own app, with the assistant at /assistant. */
export function createHost({ shop, db, password, vaultSecret, freeModel, settings, logger }: HostOptions) {
  const login = createLogin(password, (handle) => shop.customers.has(handle));
  const vault = createVault(db, vaultSecret);
  const memory = createMemory(db);

  const assistant = defineAssistant<Customer>({
    name: 'support app',
    instructions,
    tools: [...shopTools(shop), ...memory.tools],
    hooks: [
      // Ahead of the redaction, so that nothing is restored for a call that is denied.
      ownership((orderId) => shop.findOrder(orderId)?.owner),
      redaction({ vault, restoreFor: ['sendReceipt', 'payOrder'] }),
      memory.hooks,
      freeTier(freeModel),
      onlyLinksTo('https://shop.example'),
    ],
  });

  function customerOf(id: string): Customer {
    const customer = shop.customers.get(id);
    if (!customer) throw new RequestError('unauthorized', 'This account has been closed.');
    return customer;
  }

  const bot = createApp({
    assistant,
    settings,
    logger,
    authenticate(request) {
      const id = login.handleOf(request);
      return id ? { id, tier: customerOf(id).plan } : undefined;
    },
    context: (_request, user) => customerOf(user.id),
  });

  const host = express().disable('x-powered-by').use(login.routes).use('/assistant', bot);
  host.delete('/remembered', (request, response) => {
    const id = login.handleOf(request);
    if (!id) return response.sendStatus(401);
    memory.erase(id);
    vault.erase(id);
    response.sendStatus(204);
  });
  return { host, bot };
}
