/** One request out of a message, as the embedded router took it apart. */
export interface ToolRequest {
  /** The request as it was typed. */
  text: string;
  /** What it is about: each text that was quoted or set apart, with the words that lead up to it. */
  passages: readonly { text: string; lead: string }[];
  /**
   * The option that the request asks for, given the words that stand for each. Endings do not matter.
   * Words inside passages do not count, nor do refused ones, as in "less formal".
   * The words are read once for each `options` object, so define it outside the reader and leave it unchanged.
   */
  choose<Option extends string>(options: Record<Option, readonly string[]>): Option | undefined;
}

/**
 * Finds a tool's arguments where the schema alone does not say how. A value replaces the one that the router
 * found, `undefined` keeps it, and `null` says that the request does not give this argument.
 */
export type ArgumentReader = (request: ToolRequest) => Record<string, unknown>;
