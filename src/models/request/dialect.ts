import type { Logger } from '../../logger.js';
import type { ToolSpec } from '../../tools/registry.js';
import type { Vendor } from '../endpoint.js';
import { ABOUT_A_SCHEMA } from '../failure/classify.js';
import type { ModelError } from '../model-error.js';
import { TOOL_FORMS, type ToolForm } from './tool-encoder.js';

const ABOUT_THE_FORMAT = /response.(format|mime)|text\.format|json.(schema|object|mode)|structured output/i;

/** Each way to reword a request, with the words of a refusal that call for it. The first that helps is taken. */
const CHANGES = {
  no_stream_options: /stream_options|include_usage/i,
  no_parallel_tool_calls: /parallel.tool.calls/i,
  no_tool_choice: /tool.choice/i,
  no_temperature: /temperature/i,
  max_completion_tokens: /max_tokens.*(max_completion_tokens|not supported)|unsupported.{0,20}max_tokens/i,
  max_tokens: /max_completion_tokens/i,
  no_reasoning_effort:
    /(unsupported|unknown|unrecognized) (param|field|name|request).{0,30}reasoning.effort|not support (parameter )?(thinking|reasoning.?effort)|reasoning.effort\W+is not supported with|not permitted \(body.reasoning_effort/i,
  no_include: /encrypted content is not supported|\(include\)|['"`]include['"`]/i,
  blank_reasoning: /reasoning_content.{0,60}(missing|must be passed)|missing.{0,20}reasoning_content/i,
  blank_signature: /missing.{0,20}thought.signature/i,
  no_opaque_fields: /reasoning(?!.effort)|encrypted.content|extra_content|signature/i,
  own_call_ids: /call.id|tool_use.id/i,
  empty_content:
    /content.{0,60}(null|none|string|required)|(null|none|string|required|missing).{0,60}content/i,
  no_json_schema: ABOUT_THE_FORMAT,
  no_json_mode: ABOUT_THE_FORMAT,
  no_strict: /\bstrict\b/i,
  no_stream: /\bstream(ing)?\b/i,
} satisfies Record<string, RegExp>;

export type Change = keyof typeof CHANGES;

const ABOUT_SUPPORT =
  /unsupported|(not|n't) (be )?(support|permit|allow)|unknown|unrecogni[sz]ed|unavailable|unexpected|extra inputs|must be verified/i;

/** Refusals that one conversation or one mix of options can cause, however they are worded. */
const ABOUT_ONE_REQUEST: Partial<Record<Change, RegExp>> = {
  no_opaque_fields: /signature|encrypted|item/i,
  no_json_schema: /tool|function/i,
  no_json_mode: /tool|function/i,
  no_stream: /tool|json|format/i,
};

/** What is known of a model's server. It grows as refusals teach more. */
export interface Lessons {
  changes: Set<Change>;
  toolForms: WeakMap<ToolSpec, ToolForm>;
}

// Some servers accept an option and ignore it, so no refusal would ever tell.
const KNOWN_CHANGES: Record<Vendor, Change[]> = {
  openai: ['max_completion_tokens'],
  azure: ['max_completion_tokens'],
  anthropic: ['no_strict', 'no_json_schema', 'no_json_mode'],
  google: ['no_strict'],
  ollama: ['no_strict', 'no_tool_choice'],
  other: [],
};

export function lessonsFor(vendor: Vendor): Lessons {
  return { changes: new Set(KNOWN_CHANGES[vendor]), toolForms: new WeakMap() };
}

/**
 * How one call words its request. A change made after a refusal becomes a lesson for later calls only when the
 * refusal was about what the server supports, and the changed request was then answered.
 */
export class Dialect {
  readonly #lessons: Lessons;
  /** Each change on trial, and whether it would last. */
  readonly #changes = new Map<Change, boolean>();
  readonly #toolForms = new Map<ToolSpec, ToolForm>();

  constructor(lessons: Lessons) {
    this.#lessons = lessons;
  }

  has(change: Change): boolean {
    return this.#lessons.changes.has(change) || this.#changes.has(change);
  }

  formOf(tool: ToolSpec): ToolForm {
    const form = this.#toolForms.get(tool) ?? this.#lessons.toolForms.get(tool) ?? 'strict';
    return form === 'strict' && this.has('no_strict') ? 'plain' : form;
  }

  /** Looks for a change that answers the refusal. `differs` tells whether the request is now another. */
  adapt({ code, detail = '' }: ModelError, tools: readonly ToolSpec[], differs: () => boolean): boolean {
    if (code !== 'bad_request') return false;
    if (!ABOUT_A_SCHEMA.test(detail)) {
      const changes = Object.keys(CHANGES) as Change[];
      const lasts = (change: Change) =>
        ABOUT_SUPPORT.test(detail) && !ABOUT_ONE_REQUEST[change]?.test(detail);
      return changes.some(
        (change) => CHANGES[change].test(detail) && this.#try(change, lasts(change), differs),
      );
    }
    const aboutTools = /function|tool/i.test(detail) && !ABOUT_THE_FORMAT.test(detail);
    if (!aboutTools && this.#try('no_json_schema', false, differs)) return true;
    return !ABOUT_THE_FORMAT.test(detail) && this.#simplifyTools(detail, tools, differs);
  }

  remember(model: string, log: Logger): void {
    for (const [change, lasts] of this.#changes) {
      if (!lasts || this.#lessons.changes.has(change)) continue;
      this.#lessons.changes.add(change);
      log.info('Requests to the model are adapted from now on', { model, change });
    }
    for (const [tool, form] of this.#toolForms) this.#lessons.toolForms.set(tool, form);
  }

  #try(change: Change, lasts: boolean, differs: () => boolean): boolean {
    if (this.#changes.has(change)) return false;
    this.#changes.set(change, lasts);
    if (differs()) return true;
    this.#changes.delete(change);
    return false;
  }

  /** Steps down the tool that the refusal names, or else all of them. Only a named tool is ever set aside. */
  #simplifyTools(detail: string, tools: readonly ToolSpec[], differs: () => boolean): boolean {
    const name = /(?:function|tool) ['"`]([\w-]+)['"`]/i.exec(detail)?.[1];
    const named = tools.find((tool) => tool.name === name);
    for (const form of TOOL_FORMS.slice(1, named ? undefined : -1)) {
      for (const tool of named ? [named] : tools) {
        if (TOOL_FORMS.indexOf(this.formOf(tool)) < TOOL_FORMS.indexOf(form)) this.#toolForms.set(tool, form);
      }
      if (differs()) return true;
    }
    return false;
  }
}
