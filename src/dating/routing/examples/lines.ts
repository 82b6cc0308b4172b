/** One example a line. Quotes mark the text that a request is about: the router learns its edges from them. */
export const lines = (block: string): string[] => block.trim().split('\n');
