import { ToolError } from '../../tools/tool-error.js';

type Comparison = { compatibility_score: number } & Record<
  'strengths' | 'weaknesses' | 'suggested_openers',
  string[]
>;

export function compareProfiles(_a: string, _b: string): Comparison {
  throw new ToolError('I cannot compare these profiles without a model.');
}
