import { basename } from 'node:path';
import { z } from 'zod';
import { SetupError } from '../errors.js';
import { readJsonFile } from '../files/read-json-file.js';
import type { AnyAssistant } from '../tools/assistant.js';
import { isRecord } from '../tools/json.js';
import { describeProblems, problemsOf } from '../tools/schema.js';

const INSTRUCTIONS = 'Call the tools that the request needs. If none fits, say so.';

/** OpenAI's form wraps each tool, MCP's and Anthropic's have other names for `parameters`, and null is unset. */
function inOurForm(entry: unknown): unknown {
  const tool = isRecord(entry) && isRecord(entry.function) ? entry.function : entry;
  if (!isRecord(tool)) return tool;
  const fields = { ...tool, parameters: tool.parameters ?? tool.inputSchema ?? tool.input_schema };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));
}

const entrySchema = z.preprocess(
  inOurForm,
  z.object({
    name: z.string(),
    description: z.string().default(''),
    parameters: z.record(z.string(), z.unknown()).default({ type: 'object', properties: {} }),
    examples: z.array(z.string()).optional(),
  }),
);

/** An assistant whose tools, from a JSON list or the answer of `GET /tools`, do nothing. */
export async function readCatalogue(path: string): Promise<AnyAssistant> {
  const value = await readJsonFile(path);
  const entries = isRecord(value) ? value.tools : value;
  if (!Array.isArray(entries) || entries.length === 0) {
    throw new SetupError(`${path} must hold a list of tools: [{"name", "description", "parameters"}].`);
  }
  const tools = entries.map((entry, index) => {
    const parsed = entrySchema.safeParse(entry);
    if (!parsed.success) {
      throw new SetupError(`${path} tool ${index + 1}: ${describeProblems(problemsOf(parsed.error))}.`);
    }
    return { ...parsed.data, readOnly: true, execute: () => ({ status: 'done' }) };
  });
  return { name: basename(path), instructions: INSTRUCTIONS, tools };
}
