import type { ArgumentReader } from './argument-reader.js';
import type { Generate } from './generate.js';
import type { AnyGenerator } from './run-generator.js';
import type { InferSchema, SchemaSource } from './schema-types.js';

export interface User {
  id: string;
  tier: string;
  /** May run every tool, whatever its `tiers`. */
  unrestricted?: boolean;
}

/** The one user of open mode, the terminal and batch runs. */
export const LOCAL_USER: User = { id: 'local', tier: 'local', unrestricted: true };

export interface ToolContext {
  user: User;
  /** Aborts on the call's timeout and when the turn is cancelled. */
  signal: AbortSignal;
  /** Unique to this call and stable across an approval; fit to pass on as an idempotency key. */
  callId: string;
  /** Unset when the tool runs outside a chat. */
  conversationId?: string;
  /** Asks the turn's models for text, a label or a checked value. */
  generate: Generate;
}

/** The parts of a tool that do not depend on its argument and result types. */
export interface ToolTraits {
  name: string;
  description: string;
  /** Messages that should pick this tool. They teach the embedded router and the ranking. */
  examples?: readonly string[];
  /** Helps the embedded router where the schema alone does not say how to find an argument. */
  readArguments?: ArgumentReader;
  /** Safe to start early and to repeat. */
  readOnly?: boolean;
  /** Never runs on the embedded router's guess: not in an outage, and not on the fast path. */
  needsModel?: boolean;
  /** A side effect that need not keep its place among the calls of one reply. */
  concurrent?: boolean;
  timeoutMs?: number;
  rateLimit?: { calls: number; perSeconds: number };
  /** Default: every tier. */
  tiers?: readonly string[];
}

// Methods, unlike function properties, let a precisely typed tool stand in a list of mixed tools.
type ApprovalRule<Args> = { decide(args: Args, user: User): boolean | Promise<boolean> }['decide'];

export interface Tool<Args = unknown, Result = unknown> extends ToolTraits {
  parameters: SchemaSource;
  execute(args: Args, context: ToolContext): Result | Promise<Result>;
  /** Checked before the model sees the result. */
  result?: SchemaSource;
  /** The reply when no model writes one. */
  render?(result: Result, args: Args): string;
  needsApproval?: boolean | ApprovalRule<Args>;
}

export interface Assistant {
  name: string;
  /** What its data is stored under. Default: `name`. A renamed assistant keeps its data with the old name here. */
  id?: string;
  instructions: string;
  tools: readonly Tool[];
  /** `routing` applies to a turn's first model call, `reply` to calls after tool results. Unset sends none. */
  temperature?: { routing?: number; reply?: number };
  /** Messages that need no tool, and what the embedded router says to them. */
  smallTalk?: readonly { examples: readonly string[]; reply?: string }[];
  /**
   * Keeps a message from being routed on a guess. Where it gives a text, the fast path leaves the message to
   * the model; with no model that text is the reply, and no tool runs. `earlier` holds the user's earlier
   * messages that are still in the history window, oldest first.
   */
  fixedReply?(request: { message: string; earlier: readonly string[] }): string | undefined;
}

/** A generator's return value, else the last value that it yields. */
type FinalValue<Returned, Yielded> = [Yielded] extends [never]
  ? Returned
  : undefined extends Returned
    ? Exclude<Returned, void> | Yielded
    : Returned;

interface ToolDefinition<Args, Returned, Yielded> extends Omit<Tool<Args>, 'execute' | 'render'> {
  execute(args: Args, context: ToolContext): Returned | Promise<Returned> | AnyGenerator<Yielded, Returned>;
  /** The reply when no model writes one. */
  render?(result: FinalValue<Returned, Yielded>, args: Args): string;
}

/** What an assistant's data is stored under. Release 0.1.0 let a program keep a number of its own in `id`. */
export const idOf = ({ id, name }: Assistant): string => String(id || name);

/** Adds types only: the handler's arguments are inferred from `parameters`. */
export function defineTool<const Parameters extends SchemaSource, Result, Yielded = never>(
  tool: ToolDefinition<InferSchema<Parameters>, Result, Yielded> & { parameters: Parameters },
): Tool<InferSchema<Parameters>, FinalValue<Result, Yielded>>;
export function defineTool(tool: Tool): Tool {
  return tool;
}

/** Adds types only. */
export function defineAssistant(assistant: Assistant): Assistant {
  return assistant;
}
