import { z } from 'zod';
import { isRecord } from './json.js';
import { compileJsonSchema } from './json-schema.js';
import type { JsonSchema, SchemaSource } from './schema-types.js';

/** Each problem names its field, as in `items.0.price: must be number`. */
export type Checked<Value = unknown> = { ok: true; value: Value } | { ok: false; problems: string[] };

/** A zod or JSON Schema in one form: what a model is shown, and the check that always runs here. */
export interface Schema<Value = unknown> {
  json: JsonSchema;
  check(value: unknown): Promise<Checked<Value>>;
}

const compiled = new WeakMap<object, Schema>();

/** Compiles a schema once. Throws when it is not a valid one. */
export function compileSchema(source: SchemaSource): Schema {
  if (!isRecord(source)) throw new Error('must be a zod schema or a JSON Schema object');
  let schema = compiled.get(source);
  if (!schema) {
    if (!isZod(source) && '_def' in source) throw new Error('is a zod 3 schema; use zod 4 or JSON Schema');
    schema = isZod(source) ? compileZod(source) : compileJsonSchema(source);
    compiled.set(source, schema);
  }
  return schema;
}

function isZod(source: object): source is z.core.$ZodType {
  return '_zod' in source;
}

function compileZod(source: z.core.$ZodType): Schema {
  const { $schema: _dialect, ...json } = z.toJSONSchema(source, { io: 'input', unrepresentable: 'any' });
  return {
    json,
    async check(value) {
      const parsed = await z.safeParseAsync(source, value);
      return parsed.success
        ? { ok: true, value: parsed.data }
        : { ok: false, problems: problemsOf(parsed.error) };
    },
  };
}

export function problemsOf(error: z.core.$ZodError): string[] {
  return error.issues.map(({ path, message }) =>
    path.length > 0 ? `${path.join('.')}: ${message}` : message,
  );
}

const MAX_PROBLEMS_SHOWN = 8;
const MAX_PROBLEM_CHARS = 300;

export function describeProblems(problems: readonly string[]): string {
  const shown = problems.slice(0, MAX_PROBLEMS_SHOWN).map((problem) => problem.slice(0, MAX_PROBLEM_CHARS));
  const rest = problems.length - shown.length;
  return shown.join('; ') + (rest > 0 ? `; and ${rest} more` : '');
}
