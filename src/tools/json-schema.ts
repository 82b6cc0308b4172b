import { createRequire } from 'node:module';
import type { Ajv, ErrorObject, Options } from 'ajv';
import type { Schema } from './schema.js';
import type { JsonSchema } from './schema-types.js';

// Loaded on first use, so an assistant written in zod does not pay for Ajv at start-up.
const require = createRequire(import.meta.url);

type Dialect = 'draft-07' | '2020-12';

const COMMON: Options = { strict: false, allErrors: true, logger: false, ownProperties: true };
const metaValidators = new Map<Dialect, Ajv>();

function createAjv(dialect: Dialect, options: Options): Ajv {
  const Validator: typeof Ajv = require(dialect === '2020-12' ? 'ajv/dist/2020.js' : 'ajv');
  return new Validator({ ...COMMON, ...options });
}

/** The first dialect, newest first unless the schema names an old one, in which it is valid. */
function findDialect(json: JsonSchema, declared: unknown): Dialect {
  const dialects: Dialect[] = /draft-0\d/.test(String(declared)) ? ['draft-07'] : ['2020-12', 'draft-07'];
  let complaint = '';
  for (const dialect of dialects) {
    const meta = metaValidators.get(dialect) ?? createAjv(dialect, {});
    metaValidators.set(dialect, meta);
    if (meta.validateSchema(json)) return dialect;
    complaint ||= meta.errorsText(meta.errors?.slice(0, 1), { dataVar: 'schema' });
  }
  throw new Error(`is not valid JSON Schema: ${complaint}`);
}

/** Many patterns in the wild, such as `\-` outside a class, are legal only without the Unicode flag. */
function lenientPattern(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return new RegExp(pattern);
  }
}

export type PatternEngine = (pattern: string) => { test(text: string): boolean };

export function compileJsonSchema(source: JsonSchema, engine: PatternEngine = lenientPattern): Schema {
  const { $schema: declared, $async: _async, ...json } = source;
  // An Ajv instance keeps all that it compiled, so each schema gets its own.
  const ajv = createAjv(findDialect(json, declared), {
    meta: false,
    validateSchema: false,
    code: {
      regExp: Object.assign((pattern: string) => engine(pattern), { code: 'engine' }),
      optimize: false,
    },
  });
  require('ajv-formats')(ajv, { keywords: false });
  const validate = ajv.compile(json);
  return {
    json,
    check: async (value) =>
      validate(value)
        ? { ok: true, value: withDefaults(value, json) }
        : { ok: false, problems: (validate.errors ?? []).map(describeError) },
  };
}

/** Defaults go in after the check, as in zod: schemas often give one, such as null, that their type forbids. */
function withDefaults(value: unknown, schema: JsonSchema | undefined): unknown {
  if (typeof value !== 'object' || value === null || !schema) return value;
  if (Array.isArray(value)) return value.map((item) => withDefaults(item, schema.items as JsonSchema));
  const properties = Object.entries((schema.properties ?? {}) as Record<string, JsonSchema>);
  const filled = properties.flatMap(([key, property]) => {
    if (Object.hasOwn(value, key)) return [[key, withDefaults(Reflect.get(value, key), property)]];
    return property.default === undefined ? [] : [[key, structuredClone(property.default)]];
  });
  return { ...value, ...Object.fromEntries(filled) };
}

function describeError({ instancePath, keyword, params, message }: ErrorObject): string {
  const path = instancePath.split('/').slice(1);
  if (keyword === 'required') return `${[...path, params.missingProperty].join('.')}: is required`;
  if (keyword === 'additionalProperties')
    return `${[...path, params.additionalProperty].join('.')}: is not allowed`;
  const complaint = keyword === 'enum' ? `must be one of ${JSON.stringify(params.allowedValues)}` : message;
  return path.length > 0 ? `${path.join('.')}: ${complaint}` : String(complaint);
}
