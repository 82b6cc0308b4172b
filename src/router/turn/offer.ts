import { RequestError } from '../../errors.js';
import type { Message } from '../../models/message.js';
import type { ToolChoice } from '../../models/model.js';
import { mayRun, type RegisteredTool, type ToolSpec, tiersOf } from '../../tools/registry.js';
import { cutText } from '../../tools/shorten-json.js';
import type { User } from '../../tools/tool.js';
import type { Catalogue } from '../catalogue.js';
import type { Ledger } from '../observe/ledger.js';
import { createSearchTool } from './search-tool.js';

const PROVIDER_MAX_TOOLS = 128;
const RECENT_SHARE = 0.25;
const MAX_SEARCH_RESULTS = 8;
const MAX_LOCKED_LISTED = 12;
const MAX_LOCKED_CHARS = 160;

export interface OfferOptions {
  catalogue: Catalogue;
  user: User;
  maxTools: number;
  callerTools: readonly ToolSpec[];
  ledger: Ledger;
}

/** Refuses a forced tool that this user could not be offered. */
export function checkToolChoice(
  choice: ToolChoice | undefined,
  { catalogue, user, callerTools }: Pick<OfferOptions, 'catalogue' | 'user' | 'callerTools'>,
): void {
  if (typeof choice !== 'object' || callerTools.some(({ name }) => name === choice.name)) return;
  const tool = catalogue.registry.get(choice.name);
  const name = JSON.stringify(cutText(choice.name, 100));
  if (!tool) throw new RequestError('invalid_request', `toolChoice: there is no tool named ${name}.`);
  if (!mayRun(user, tool))
    throw new RequestError('forbidden', `toolChoice: ${name} is a ${tiersOf(tool)} feature.`);
}

/** The tools that a turn shows its model: all that the user may run, or a shortlist and a way to find the rest. */
export class Offer {
  readonly #options: OfferOptions;
  readonly #allowed: RegisteredTool[];
  readonly #room: number;
  readonly #search: RegisteredTool | undefined;
  /** Names, most wanted first. */
  #wanted: string[] | undefined;
  #found: string[] = [];
  /** Of the tools that the user may not run, those to tell the model of. */
  #locked: RegisteredTool[];

  constructor(options: OfferOptions) {
    const { catalogue, user, maxTools, callerTools } = options;
    this.#options = options;
    this.#allowed = catalogue.allowedFor(user).filter(({ name }) => !this.isCallers(name));
    const mayRunAll = this.#allowed.length === catalogue.registry.size;
    this.#locked = mayRunAll ? [] : [...catalogue.registry.values()].filter((tool) => !mayRun(user, tool));
    this.#room = Math.max(1, Math.min(maxTools, PROVIDER_MAX_TOOLS - callerTools.length));
    if (this.#allowed.length > this.#room) {
      const isTaken = (name: string) => catalogue.registry.has(name) || this.isCallers(name);
      this.#search = createSearchTool(isTaken, (query, signal) => this.#bringIn(query, signal));
    }
  }

  isCallers(name: string): boolean {
    return this.#options.callerTools.some((tool) => tool.name === name);
  }

  /** Any tool can be called by name, shortlisted or not. The gate decides whether it runs. */
  find(name: string): RegisteredTool | undefined {
    return name === this.#search?.name ? this.#search : this.#options.catalogue.registry.get(name);
  }

  /** Ranks once a turn, so that its rounds share one prompt prefix. */
  async shortlist(message: string, messages: readonly Message[], signal: AbortSignal): Promise<void> {
    if (this.#wanted || (!this.#search && this.#locked.length <= MAX_LOCKED_LISTED)) return;
    const called = messages.flatMap((past) => (past.role === 'assistant' ? past.calls : []));
    const recent = this.#onlyAllowed([...new Set(called.map(({ name }) => name).reverse())]);
    const ranked = await this.#rank(message, signal);
    this.#wanted = [
      ...recent.slice(0, Math.floor(this.#room * RECENT_SHARE) || 1),
      ...this.#onlyAllowed(ranked).slice(0, this.#room),
    ];
    const locked = new Set(this.#locked.map(({ name }) => name));
    const nearest = new Set(ranked.filter((name) => locked.has(name)).slice(0, MAX_LOCKED_LISTED));
    this.#locked = this.#locked.filter(({ name }) => nearest.has(name));
  }

  /** In the order of definition, whatever the ranking, for the provider's prompt cache. */
  specs(choice: ToolChoice = 'auto'): ToolSpec[] {
    let tools = this.#allowed;
    if (this.#search) {
      const forced = this.#onlyAllowed(typeof choice === 'object' ? [choice.name] : []);
      const names = [...forced, ...this.#found, ...(this.#wanted ?? []), ...tools.map(({ name }) => name)];
      const chosen = new Set([...new Set(names)].slice(0, this.#room - 1));
      tools = [this.#search, ...tools.filter(({ name }) => chosen.has(name))];
    }
    return [...tools.map(({ spec }) => spec), ...this.#options.callerTools];
  }

  /** What the model is told of the tools beside their specs: their servers' instructions, and those locked. */
  lockedNotice(): string | undefined {
    const instructions = this.#options.catalogue.instructions
      .filter(({ tools }) => this.#onlyAllowed(tools).length > 0)
      .map(({ text }) => text);
    return [...instructions, this.#lackedFeatures()].filter(Boolean).join('\n\n') || undefined;
  }

  /** Tells the model what the user's plan lacks, so that it says so and does not do the work itself. */
  #lackedFeatures(): string | undefined {
    const lines = this.#locked
      .slice(0, MAX_LOCKED_LISTED)
      .map((tool) => `- ${tiersOf(tool)} plan: ${cutText(tool.spec.description, MAX_LOCKED_CHARS)}`);
    if (lines.length === 0) return undefined;
    return `This user's plan lacks the features below. If they ask for one, do not do it yourself: tell them which plan has it.\n${lines.join('\n')}`;
  }

  async #bringIn(query: string, signal: AbortSignal): Promise<RegisteredTool[]> {
    const names = this.#onlyAllowed(await this.#rank(query, signal)).slice(
      0,
      Math.min(MAX_SEARCH_RESULTS, this.#room - 1),
    );
    this.#found = [...names, ...this.#found];
    return names.flatMap((name) => this.find(name) ?? []);
  }

  async #rank(text: string, signal: AbortSignal): Promise<string[]> {
    const { catalogue, ledger } = this.#options;
    const ranking = await catalogue.rank(text, {
      signal,
      onAttempt: (attempt) => ledger.noteAttempt(attempt, {}),
      onFailure: (error) => ledger.embeddingsFailed(error),
    });
    return ranking.map(({ name }) => name);
  }

  #onlyAllowed(names: readonly string[]): string[] {
    const allowed = new Set(this.#allowed.map(({ name }) => name));
    return names.filter((name) => allowed.has(name));
  }
}
