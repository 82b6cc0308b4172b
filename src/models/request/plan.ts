import type { JsonSchema } from '../../tools/schema-types.js';
import type { Message } from '../message.js';
import type { Dialect } from './dialect.js';

/** The model that a request is for. */
export interface Recipient {
  model: string;
  /** Opaque fields with another source are not sent. */
  source: string;
  effort: string | undefined;
  extraBody: Record<string, unknown> | undefined;
  dialect: Dialect;
}

/** A request with every choice made, ready for either API to word. What is undefined is left out. */
export interface Plan extends Omit<Recipient, 'extraBody'> {
  instructions: string;
  messages: readonly Message[];
  toolChoice: 'required' | { name: string } | undefined;
  parallelToolCalls: false | undefined;
  temperature: number | undefined;
  maxOutputTokens: number | undefined;
  format: { type: 'json_object' } | { type: 'json_schema'; schema: JsonSchema } | undefined;
  stream: true | undefined;
}
