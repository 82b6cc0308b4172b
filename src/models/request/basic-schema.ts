import { isRecord } from '../../tools/json.js';
import { resolveReference } from '../../tools/mend-value.js';
import type { JsonSchema } from '../../tools/schema-types.js';
import { listOf, mapSchemas, typesOf } from './schema-parts.js';

const MAX_REFERENCES = 100;

/** A plain schema cut down to what even the narrowest provider takes: one type each, and no references. */
export function basicSchema(root: JsonSchema): JsonSchema {
  let references = 0;

  function convert(schema: unknown, opened: string[]): JsonSchema {
    if (!isRecord(schema)) return { type: 'string' };
    const { $ref: reference, description } = schema;
    const described = description === undefined ? {} : { description };
    if (typeof reference === 'string') {
      if (opened.includes(reference) || ++references > MAX_REFERENCES)
        return { type: 'object', ...described };
      return { ...convert(resolveReference(reference, root), [...opened, reference]), ...described };
    }
    const branches = listOf(schema.anyOf ?? schema.allOf)
      .map((branch) => convert(branch, opened))
      .filter(({ type }) => type !== 'null');
    if (branches.length > 0 && !schema.type) {
      return { ...(branches.length === 1 ? branches[0] : { anyOf: branches }), ...described };
    }

    const options = ('const' in schema ? [schema.const] : listOf(schema.enum)).filter((one) => one !== null);
    const types = typesOf(schema);
    const implied = schema.properties ? 'object' : typeof (options[0] ?? '');
    const type = types.find((one) => one !== 'null') ?? types[0] ?? implied;
    return {
      type,
      ...described,
      ...(type === 'string' && options.length > 0 && { enum: options }),
      ...(type === 'array' && { items: convert(schema.items, opened) }),
      ...(type === 'object' && {
        properties: mapSchemas(schema.properties, (child) => convert(child, opened)),
        required: schema.required,
      }),
    };
  }

  return convert(root, ['#']);
}
