import { isInexact } from './exact-numbers.js';
import { isRecord } from './json.js';
import type { JsonSchema } from './schema-types.js';

type Draft = Record<string, unknown>;

const BOUNDS = [
  ['minimum', 'exclusiveMinimum'],
  ['maximum', 'exclusiveMaximum'],
] as const;

/** One schema, not those inside it, with the forms of drafts 3 and 4 and OpenAPI 3.0 put in today's words. */
export function modernise(source: JsonSchema, path: string): JsonSchema {
  const { nullable, ...schema }: Draft = source;
  for (const [bound, exclusive] of BOUNDS) {
    // The bound of a 64-bit integer, which our reading of JSON keeps as digits.
    if (typeof schema[bound] === 'string' && isInexact(schema[bound])) schema[bound] = Number(schema[bound]);
    if (schema[exclusive] === true && bound in schema) rename(schema, bound, exclusive);
    else if (typeof schema[exclusive] === 'boolean') delete schema[exclusive];
  }
  if ('divisibleBy' in schema) rename(schema, 'divisibleBy', 'multipleOf');
  if (typeof schema.id === 'string') delete schema.id;
  if (schema.type === 'any') delete schema.type;
  gatherRequired(schema);
  // Arguments are never null as a whole.
  return nullable === true && (path !== '' || schema.type !== 'object') ? orNull(schema) : schema;
}

function rename(schema: Draft, from: string, to: string): void {
  schema[to] = schema[from];
  delete schema[from];
}

/** Draft 3 says `required: true` on the property itself. */
function gatherRequired(schema: Draft): void {
  if (typeof schema.required === 'boolean') delete schema.required;
  const { properties, required = [] } = schema;
  if (!isRecord(properties) || !Array.isArray(required)) return;
  const marked = Object.keys(properties).filter((name) => {
    const property = properties[name];
    return isRecord(property) && property.required === true;
  });
  if (marked.length > 0) schema.required = [...new Set([...required, ...marked])];
}

function orNull(schema: Draft): JsonSchema {
  if (['$ref', 'allOf', 'anyOf', 'oneOf', 'const'].some((keyword) => keyword in schema)) {
    // What describes the field stays on it, and definitions stay where references point.
    const isOuter = ([keyword]: [string, unknown]) =>
      /^(description|title|default|\$defs|definitions)$/.test(keyword);
    const inner = Object.fromEntries(Object.entries(schema).filter((entry) => !isOuter(entry)));
    return {
      ...Object.fromEntries(Object.entries(schema).filter(isOuter)),
      anyOf: [inner, { type: 'null' }],
    };
  }
  if (schema.type !== undefined) schema.type = [...new Set([schema.type, 'null'].flat())];
  if (Array.isArray(schema.enum)) schema.enum = [...new Set([...schema.enum, null])];
  return schema;
}
