import { z } from 'zod';
import { messageOf, SetupError } from '../errors.js';
import { isRecord } from './json.js';
import { compileSchema, describeProblems, problemsOf, type Schema } from './schema.js';
import type { JsonSchema, SchemaSource } from './schema-types.js';
import type { Tool, User } from './tool.js';

/** A tool as a model or a client is shown it. */
export interface ToolSpec {
  name: string;
  description: string;
  parameters: JsonSchema;
}

/** A checked definition with its schemas compiled. */
export interface RegisteredTool {
  name: string;
  definition: Tool;
  spec: ToolSpec;
  parameters: Schema;
  result: Schema | undefined;
}

/** Tools by name, in the order they were defined. */
export type Registry = ReadonlyMap<string, RegisteredTool>;

const callable = z.custom((value) => typeof value === 'function', { error: 'must be a function' });

const definitionSchema = z.object({
  name: z.string().regex(/^[a-zA-Z0-9_-]{1,64}$/, { error: 'must be 1 to 64 letters, digits, "_" or "-"' }),
  description: z.string(),
  execute: callable,
  render: callable.optional(),
  readArguments: callable.optional(),
  examples: z.array(z.string()).optional(),
  readOnly: z.boolean().optional(),
  needsModel: z.boolean().optional(),
  concurrent: z.boolean().optional(),
  timeoutMs: z.int32().positive().optional(),
  rateLimit: z.object({ calls: z.int().positive(), perSeconds: z.int32().positive() }).optional(),
  tiers: z.array(z.string()).optional(),
  needsApproval: z.union([z.boolean(), callable], { error: 'must be a boolean or a function' }).optional(),
});

/** Throws a `SetupError` that names the tool. */
export function registerTool(definition: Tool, position = 0): RegisteredTool {
  const label =
    typeof definition?.name === 'string' ? JSON.stringify(definition.name) : `number ${position + 1}`;
  const fault = (detail: string) => new SetupError(`Tool ${label}: ${detail}.`);
  const compile = (field: string, source: SchemaSource) => {
    try {
      return compileSchema(source);
    } catch (error) {
      throw fault(`${field} ${messageOf(error)}`);
    }
  };

  const checked = definitionSchema.safeParse(definition);
  if (!checked.success) throw fault(describeProblems(problemsOf(checked.error)));
  const parameters = compile('parameters', definition.parameters);
  if (!describesObject(parameters.json)) throw fault('parameters must be an object schema');
  const { name, description, result } = definition;
  return {
    name,
    definition,
    spec: { name, description, parameters: parameters.json },
    parameters,
    result: result && compile('result', result),
  };
}

function describesObject(schema: unknown): boolean {
  if (!isRecord(schema)) return false;
  if (schema.type !== undefined) return schema.type === 'object';
  const branches = schema.anyOf ?? schema.oneOf ?? schema.allOf;
  return Array.isArray(branches) ? branches.every(describesObject) : isRecord(schema.properties);
}

export function createRegistry(definitions: readonly Tool[]): Registry {
  const registry = new Map<string, RegisteredTool>();
  for (const tool of definitions.map(registerTool)) {
    if (registry.has(tool.name)) throw new SetupError(`Tool "${tool.name}" is defined twice.`);
    registry.set(tool.name, tool);
  }
  return registry;
}

export function mayRun(user: User, { definition: { tiers } }: RegisteredTool): boolean {
  return user.unrestricted === true || tiers === undefined || tiers.includes(user.tier);
}

/** The plan that a tool belongs to, as a user is told it: "premium", or "team or enterprise". */
export function tiersOf({ definition }: RegisteredTool): string {
  return definition.tiers?.join(' or ') || 'another';
}
