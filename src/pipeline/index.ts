export { codeStep, modelStep } from './named-steps.js';
export { fanOut, parallel } from './parallel.js';
export { keep, sequence, when } from './sequence.js';
export { type Settled, settle } from './settle.js';
export type { Step } from './step.js';
export { StepError } from './step.js';
export { withFallback } from './with-fallback.js';
