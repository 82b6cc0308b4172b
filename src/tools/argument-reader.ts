/** Finds a tool's arguments in a message, for the embedded router. */
export type ArgumentReader = (request: { message: string }) => Record<string, unknown>;
