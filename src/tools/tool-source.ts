import type { Tool } from './tool.js';

/** Tools that come and go while the router runs, such as an MCP server's. */
export interface ToolSource {
  /** Settles once the first attempt to connect has ended, well or not. It never rejects. */
  readonly started: Promise<void>;
  /** The tools available now: the same array until they change. Each passes `registerTool`. */
  tools(): readonly Tool[];
  /** Whether each part is up, by name. */
  status(): Record<string, 'up' | 'down'>;
  close(): Promise<void>;
}
