import { z } from 'zod';
import type { Settings } from '../config.js';
import { SetupError } from '../errors.js';
import { knowledgeTool } from '../knowledge/knowledge-tool.js';
import type { Logger } from '../logger.js';
import type { Embed } from '../models/embed.js';
import { createRegistry, type Registry, registerTool } from '../tools/registry.js';
import { describeProblems, problemsOf } from '../tools/schema.js';
import type { Assistant, Tool } from '../tools/tool.js';
import type { ToolSource } from '../tools/tool-source.js';
import { Catalogue } from './catalogue.js';

const temperature = z.number().min(0).max(2).optional();

const assistantSchema = z.object({
  name: z.string().min(1),
  id: z.string().min(1).optional(),
  instructions: z.string(),
  fixedReply: z.custom((value) => typeof value === 'function', { error: 'must be a function' }).optional(),
  tools: z.array(z.unknown()),
  temperature: z.object({ routing: temperature, reply: temperature }).optional(),
  smallTalk: z.array(z.object({ examples: z.array(z.string()), reply: z.string().optional() })).optional(),
});

/** The assistant's own tools, and those that the settings add and that may come and go. */
export class ToolSet {
  readonly #own: Registry;
  readonly #build: (registry: Registry) => Catalogue;
  #source: ToolSource | undefined;
  #sourced: readonly Tool[] | undefined;
  #catalogue: Catalogue;

  /** Throws a `SetupError` for a bad definition. */
  constructor(assistant: Assistant, settings: Settings, embed: Embed | undefined) {
    const checked = assistantSchema.safeParse(assistant);
    if (!checked.success) {
      throw new SetupError(`The assistant is not valid: ${describeProblems(problemsOf(checked.error))}.`);
    }
    const documents = settings.KNOWLEDGE_DIR ? [knowledgeTool({ directory: settings.KNOWLEDGE_DIR })] : [];
    this.#own = createRegistry([...assistant.tools, ...documents]);
    this.#build = (registry) => new Catalogue(registry, assistant, embed);
    this.#catalogue = this.#build(this.#own);
  }

  /** Rejects with a `SetupError` for a bad `MCP_CONFIG`. A server that is down is no failure. */
  async connect({ MCP_CONFIG: configPath }: Settings, log: Logger): Promise<void> {
    if (!configPath) return;
    const { openMcpSource } = await import('../mcp/mcp-source.js');
    this.#source = openMcpSource({ configPath, log, isTaken: (name) => this.#own.has(name) });
    await this.#source.started;
  }

  /** A turn keeps the catalogue that it started with. */
  current(): Catalogue {
    const sourced = this.#source?.tools();
    if (sourced && sourced !== this.#sourced) {
      const added = sourced.map(registerTool);
      this.#sourced = sourced;
      this.#catalogue = this.#build(
        new Map([...this.#own, ...added.map((tool) => [tool.name, tool] as const)]),
      );
    }
    return this.#catalogue;
  }

  sourceStatus(): ReturnType<ToolSource['status']> | undefined {
    return this.#source?.status();
  }

  async close(): Promise<void> {
    await this.#source?.close();
  }
}
