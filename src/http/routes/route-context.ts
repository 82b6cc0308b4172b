import type { IRouter } from 'express';
import type { Engine } from '../../router/engine.js';
import type { Access } from '../auth/access.js';
import type { MessageBodies } from '../message-body.js';

/** What a group of routes is given to add itself to the app. */
export interface RouteContext {
  app: IRouter;
  engine: Engine;
  access: Access;
  bodies: MessageBodies;
}
