import { tryParseJson } from '../tools/json.js';
import { compileSchema, describeProblems } from '../tools/schema.js';
import type { JsonSchema } from '../tools/schema-types.js';
import type { ReplyChecks } from './eval-case.js';
import { contains, show } from './score-calls.js';

/** What is wrong with a reply, by the checks that need no model. */
export async function checkReply(reply: string, checks: ReplyChecks = {}): Promise<string[]> {
  const lacking = [checks.contains ?? []].flat().filter((part) => !contains(reply, part));
  const problems = lacking.map((part) => `lacks ${show(part)}`);
  if (checks.exact !== undefined && reply.trim() !== checks.exact.trim())
    problems.push(`is not ${show(checks.exact)}`);
  if (checks.schema) problems.push(...(await schemaProblems(reply, checks.schema)));
  return problems.map((problem) => `the reply ${problem}; got ${show(reply)}`);
}

async function schemaProblems(reply: string, schema: JsonSchema): Promise<string[]> {
  const value = tryParseJson(reply.trim().replace(/^```(?:json)?|```$/g, ''));
  if (value === undefined) return ['is not JSON'];
  const checked = await compileSchema(schema).check(value);
  return checked.ok ? [] : [`fails the schema (${describeProblems(checked.problems)})`];
}
