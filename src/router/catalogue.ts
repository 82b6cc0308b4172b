import { createEmbeddedRouter, type EmbeddedRouter } from '../embedded/embedded-router.js';
import { createBlendedRanker } from '../embedded/ranking/blended-ranker.js';
import type { Embed } from '../models/embed.js';
import { mayRun, type RegisteredTool, type Registry } from '../tools/registry.js';
import type { Assistant, User } from '../tools/tool.js';
import type { SourceInstructions } from '../tools/tool-source.js';

type Ranker = ReturnType<typeof createBlendedRanker>;

/** The catalogue as one request sees it. */
export interface Toolbox {
  readonly catalogue: Catalogue;
  readonly allowed: readonly RegisteredTool[];
  /** Of another tier. The user is told which plan has them. */
  readonly locked: readonly RegisteredTool[];
  /** An allowed or a locked tool. */
  find(name: string): RegisteredTool | undefined;
}

/** The tools at one moment, with what is learnt from them. The costly parts are built on first use. */
export class Catalogue {
  readonly registry: Registry;
  readonly instructions: readonly SourceInstructions[];
  readonly #assistant: Assistant;
  readonly #embed: Embed | undefined;
  #embedded: EmbeddedRouter | undefined;
  #rank: Ranker | undefined;

  constructor(
    registry: Registry,
    assistant: Assistant,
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

  toolsFor(user: User): Toolbox {
    const all = [...this.registry.values()];
    return {
      catalogue: this,
      allowed: all.filter((tool) => mayRun(user, tool)),
      locked: all.filter((tool) => !mayRun(user, tool)),
      find: (name) => this.registry.get(name),
    };
  }
}
