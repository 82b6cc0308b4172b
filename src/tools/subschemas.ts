import { isRecord } from './json.js';
import type { JsonSchema } from './schema-types.js';

export const NAMED_SUBSCHEMAS = ['properties', 'patternProperties', 'dependentSchemas', 'dependencies'];
export const SUBSCHEMAS = [
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'propertyNames', 'additionalProperties'],
  ...['items', 'prefixItems', 'additionalItems', 'contains', 'unevaluatedItems', 'unevaluatedProperties'],
];
const GROUPS = [...NAMED_SUBSCHEMAS, '$defs', 'definitions'];

/** A copy in which `change` has had each schema, the outermost first. `path` is as in `properties.id`. */
export function mapSubschemas(
  root: JsonSchema,
  change: (schema: JsonSchema, path: string) => JsonSchema,
): JsonSchema {
  const visit = (node: unknown, path: string[]): unknown => {
    if (Array.isArray(node)) return node.map((item, index) => visit(item, [...path, String(index)]));
    if (!isRecord(node)) return node;
    return mapValues(change(node, path.join('.')), (value, keyword) => {
      if (SUBSCHEMAS.includes(keyword)) return visit(value, [...path, keyword]);
      if (!GROUPS.includes(keyword) || !isRecord(value)) return value;
      return mapValues(value, (child, name) => visit(child, [...path, keyword, name]));
    });
  };
  return visit(root, []) as JsonSchema;
}

function mapValues(record: JsonSchema, change: (value: unknown, key: string) => unknown): JsonSchema {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}
