import { z } from 'zod';
import { parseSettings, type Settings } from '../config.js';
import { SetupError } from '../errors.js';
import { knowledgeTool } from '../knowledge/knowledge-tool.js';
import type { Logger } from '../logger.js';
import type { Embed } from '../models/embed.js';
import { createRegistry, type Registry, registerTool, reviewTool } from '../tools/registry.js';
import { describeProblems, problemsOf } from '../tools/schema.js';
import type { Assistant, Tool } from '../tools/tool.js';
import type { SourceInstructions, ToolSource } from '../tools/tool-source.js';
import { guardrails, misplacedGuards, prefixed, unknownKeys, warningsOf } from '../tools/unknown-keys.js';
import { Catalogue } from './catalogue.js';

const temperature = z.number().min(0).max(2).optional();

const assistantSchema = z.object({
  name: z.string().min(1),
  id: z.union([z.string(), z.number()], { error: 'must be a string' }).nullish(),
  instructions: z.string(),
  fixedReply: z.custom((value) => typeof value === 'function', { error: 'must be a function' }).optional(),
  tools: z.array(z.unknown()),
  temperature: z.object({ routing: temperature, reply: temperature }).optional(),
  smallTalk: z.array(z.object({ examples: z.array(z.string()), reply: z.string().optional() })).optional(),
});

/** What would be ignored in an assistant. Throws a `SetupError` where that is a guard. */
function reviewAssistant(assistant: Assistant): string[] {
  const doubts = [
    ...misplacedGuards(assistant, 'each tool'),
    ...guardrails(assistant),
    ...unknownKeys(assistant, assistantSchema.keyof().options, { id: undefined, fixedReply: undefined }),
    ...prefixed('temperature.', unknownKeys(assistant.temperature ?? {}, ['routing', 'reply'])),
    ...(assistant.smallTalk ?? []).flatMap((entry, at) =>
      prefixed(`smallTalk.${at}.`, unknownKeys(entry, ['examples', 'reply'])),
    ),
  ];
  return warningsOf(prefixed('The assistant: ', doubts), (message) => new SetupError(`${message}.`));
}

/** The assistant's own tools, and those that the settings add and that may come and go. */
export class ToolSet {
  readonly #own: Registry;
  readonly #build: (registry: Registry, instructions?: readonly SourceInstructions[]) => Catalogue;
  readonly #warnings: string[];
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
    this.#warnings = [...reviewAssistant(assistant), ...[...this.#own.values()].flatMap(reviewTool)];
    this.#build = (registry, instructions) => new Catalogue(registry, assistant, embed, instructions);
    this.#catalogue = this.#build(this.#own);
  }

  /** Rejects with a `SetupError` for a bad `MCP_CONFIG`. A server that is down is no failure. */
  async connect(settings: Settings, log: Logger): Promise<void> {
    const { MCP_CONFIG: configPath, TOOL_TIMEOUT_MS, TURN_TIMEOUT_MS } = settings;
    const checkTimeout = (setting: string, timeoutMs = 0) => {
      if (timeoutMs <= TURN_TIMEOUT_MS) return;
      log.warn(
        `${setting} is ${timeoutMs}, but a chat turn ends at TURN_TIMEOUT_MS, which is ${TURN_TIMEOUT_MS}: raise that too`,
      );
    };
    for (const warning of this.#warnings) log.warn(warning);
    for (const { name, definition } of this.#own.values())
      checkTimeout(`Tool "${name}": timeoutMs`, definition.timeoutMs);
    // A short turn with the default for tools is a choice, not an oversight.
    if (TOOL_TIMEOUT_MS > TURN_TIMEOUT_MS && TOOL_TIMEOUT_MS !== parseSettings({}).TOOL_TIMEOUT_MS)
      checkTimeout('TOOL_TIMEOUT_MS', TOOL_TIMEOUT_MS);

    if (!configPath) return;
    const { openMcpSource } = await import('../mcp/mcp-source.js');
    this.#source = openMcpSource({ configPath, log, checkTimeout, isTaken: (name) => this.#own.has(name) });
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
        this.#source?.instructions(),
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
