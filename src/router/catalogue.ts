import { createEmbeddedRouter, type EmbeddedRouter } from '../embedded/embedded-router.js';
import type { Embed } from '../models/embed.js';
import { createBlendedRanker } from '../ranking/blended-ranker.js';
import type { AnyAssistant } from '../tools/assistant.js';
import type { Registry } from '../tools/registry.js';
import type { SourceInstructions } from '../tools/tool-source.js';

type Ranker = ReturnType<typeof createBlendedRanker>;

/** The tools at one moment, with what is learnt from them. The costly parts are built on first use. */
export class Catalogue {
  readonly registry: Registry;
  readonly instructions: readonly SourceInstructions[];
  readonly #assistant: AnyAssistant;
  readonly #embed: Embed | undefined;
  #embedded: EmbeddedRouter | undefined;
  #rank: Ranker | undefined;

  constructor(
    registry: Registry,
    assistant: AnyAssistant,
    embed: Embed | undefined,
    instructions: readonly SourceInstructions[] = [],
  ) {
    this.registry = registry;
    this.instructions = instructions;
    this.#assistant = assistant;
    this.#embed = embed;
  }

  get embedded(): EmbeddedRouter {
    this.#embedded ??= createEmbeddedRouter({ registry: this.registry, assistant: this.#assistant });
    return this.#embedded;
  }

  get rank(): Ranker {
    this.#rank ??= createBlendedRanker({
      tools: [...this.registry.values()].map(({ definition }) => definition),
      embed: this.#embed,
    });
    return this.#rank;
  }
}
