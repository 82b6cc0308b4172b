import { isRecord } from '../../tools/json.js';
import type { JsonSchema } from '../../tools/schema-types.js';

/** The keywords that hold named schemas, and those that hold a schema or a list of them. */
export const SCHEMA_MAPS = ['properties', 'patternProperties', '$defs', 'definitions'];
export const SUBSCHEMAS = ['items', 'prefixItems', 'additionalProperties', 'anyOf', 'oneOf', 'allOf'];

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const typesOf = ({ type }: JsonSchema): unknown[] => (type === undefined ? [] : [type].flat());

/** A map of named schemas, such as `properties`, with each one converted. */
export function mapSchemas(
  group: unknown,
  convert: (schema: unknown, name: string) => unknown,
): Record<string, unknown> {
  const entries = Object.entries(isRecord(group) ? group : {});
  return Object.fromEntries(entries.map(([name, schema]) => [name, convert(schema, name)]));
}

/** zod bounds every integer by the safe range, which tells a model nothing and costs tokens. */
export function isNoise(keyword: string, value: unknown): boolean {
  return /^(min|max)imum$/.test(keyword) && Math.abs(Number(value)) === Number.MAX_SAFE_INTEGER;
}
