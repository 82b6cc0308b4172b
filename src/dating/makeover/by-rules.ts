import { ToolError } from '../../tools/tool-error.js';
import type { Makeover, MakeoverRequest } from './makeover.js';

export function byRules(_request: MakeoverRequest): Makeover {
  throw new ToolError('The profile says too little.');
}
