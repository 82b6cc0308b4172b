import { fingerprintOfTool, type LabelledConversation, type ToolShape } from './example.js';
import { isHeldOut } from './held-out.js';
import { BUCKETS, featuresOf, probabilitiesOf, type Stored } from './model.js';

export { type HeldOutTurn, heldOutTurns, isHeldOut, observe } from './held-out.js';

/** Training reads no more than the newest so many labelled turns. */
export const MAX_TURNS = 12_000;

export interface TrainingInput {
  tools: readonly ToolShape[];
  conversations: readonly LabelledConversation[];
}

/** Deterministic. Leaves out the held-out conversations. */
export function train({ tools, conversations }: TrainingInput): Uint8Array {
  const classes = [undefined, ...tools].map((tool) => ({
    name: tool?.name ?? '',
    fingerprint: tool ? fingerprintOfTool(tool) : '',
    examples: 0,
    weights: new Array<number>(BUCKETS).fill(0),
  }));
  const samples = [
    ...tools.flatMap(({ name, examples }) => examples.map((message) => ({ message, name }))),
    ...conversations
      .filter((conversation) => !isHeldOut(conversation))
      .flatMap(({ turns }) => turns)
      .flatMap(({ message, label }) => (label ? [{ message, name: label[0]?.name ?? '' }] : []))
      .slice(-MAX_TURNS),
  ];
  for (let epoch = 0; epoch < 5; epoch++) {
    for (const { message, name } of samples) {
      const features = featuresOf(message);
      const probabilities = probabilitiesOf(classes, features);
      classes.forEach((one, i) => {
        if (epoch === 0 && one.name === name) one.examples++;
        const step = (2 * (Number(one.name === name) - (probabilities[i] ?? 0))) / Math.sqrt(features.length);
        if (Math.abs(step) < 1e-3) return;
        for (const feature of features) one.weights[feature] = (one.weights[feature] ?? 0) + step;
      });
    }
  }
  for (const one of classes) one.weights = one.weights.map((weight) => Math.round(weight * 100) / 100);
  return new TextEncoder().encode(JSON.stringify({ format: 0, classes } satisfies Stored));
}
