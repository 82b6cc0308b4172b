import { z } from 'zod';
import { isRecord } from '../tools/json.js';
import { describeProblems, problemsOf } from '../tools/schema.js';

const names = z.array(z.string(), { error: 'must be a list of names' });
const flag = z.boolean({ error: 'must be true or false' });
const scalar = z
  .union([z.string(), z.number(), z.boolean()], { error: 'must be a string' })
  .transform(String);

// Other programs fill these in. Passed on as they are, they would fail far from their cause.
const isLiteral = (text: string) => !/\$\{[^}]{1,100}\}/.test(text);
const NOT_LITERAL = { error: 'has a placeholder, which is not expanded: write the value itself' };
const value = scalar.refine(isLiteral, NOT_LITERAL);

const policySchema = z.object({
  tiers: names.optional(),
  needsApproval: z
    .union([flag, names], { error: 'must be true, false or a list of tool names' })
    .default(false),
  timeoutMs: z.int32({ error: 'must be a whole number of milliseconds' }).positive().optional(),
  tools: names.optional(),
  disabledTools: names.default([]),
  trustReadOnlyHint: flag.default(false),
});

const stdioSchema = policySchema.extend({
  type: z.enum(['stdio', 'local'], { error: 'must be "stdio" for a server with a command' }).optional(),
  command: z.string({ error: 'must be a string' }).trim().min(1, { error: 'must not be empty' }),
  args: z.array(scalar, { error: 'must be a list of strings' }).default([]),
  env: z.record(z.string(), value, { error: 'must be an object of strings' }).default({}),
  cwd: z.string({ error: 'must be a string' }).optional(),
});

const httpSchema = policySchema.extend({
  type: z
    .string()
    .regex(/^((streamable[-_]?)?http|remote)$/i, {
      error: 'must be "http" for a server with a url (the older "sse" transport is not supported)',
    })
    .optional(),
  url: z
    .url({ protocol: /^https?$/, error: 'must start with http:// or https://', abort: true })
    .refine(isLiteral, NOT_LITERAL)
    .refine((url) => !new URL(url).username && !new URL(url).password, {
      error: 'must not hold a user or password: use an Authorization header',
    }),
  headers: z
    .record(
      z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/),
      value.refine((text) => /^[\t\x20-\x7e]*$/.test(text), { error: 'must be printable ASCII' }),
      { error: 'must map header names to strings' },
    )
    .default({}),
});

export type ServerConfig = { name: string } & (z.output<typeof stdioSchema> | z.output<typeof httpSchema>);

/** What other programs call the same fields. */
const ALIASES = new Map([
  ['serverUrl', 'url'],
  ['httpUrl', 'url'],
  ['includeTools', 'tools'],
  ['allowedTools', 'tools'],
  ['excludeTools', 'disabledTools'],
]);

const simplify = (key: string) => key.toLowerCase().replace(/[\s_-]|s$/g, '');
const FIELDS = [...policySchema.keyof().options, 'disabled'];

/** One entry of `mcpServers`, or undefined when it is switched off. Throws an error that names the field. */
export function parseServerConfig(name: string, entry: unknown): ServerConfig | undefined {
  const fault = (problem: string) => new Error(`server ${JSON.stringify(name)}: ${problem}`);
  if (!isRecord(entry)) throw fault('must be an object with a command or a url');
  const fields = Object.fromEntries(
    Object.entries(entry).flatMap(([key, given]) =>
      given === null ? [] : [[ALIASES.get(key) ?? key, given]],
    ),
  );
  if (fields.disabled === true || fields.enabled === false) return undefined;

  for (const [key, given] of Object.entries(fields)) {
    // Unknown keys are ignored, but ignoring `needs_approval` would quietly run tools unasked.
    const meant = FIELDS.find((field) => field !== key && simplify(field) === simplify(key));
    if (meant) throw fault(`${key}: write this field as ${meant}`);
    if (/^(disabled|enabled)$/.test(key) && typeof given !== 'boolean') {
      throw fault(`${key}: must be true or false`);
    }
  }
  if ('command' in fields === 'url' in fields) throw fault('needs either a command or a url');
  const parsed = ('command' in fields ? stdioSchema : httpSchema).safeParse(fields);
  if (!parsed.success) throw fault(describeProblems(problemsOf(parsed.error)));
  return { name, ...parsed.data };
}
