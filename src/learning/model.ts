import { type Dialogue, fingerprintOfTool, type Guess, type ToolShape } from './example.js';

export interface LearnedModel {
  guess(dialogue: Dialogue): Guess;
  /** How many turns and examples each tool was learned from. */
  examples: Record<string, number>;
}

export const BUCKETS = 4096;

export interface Stored {
  format: 0;
  classes: { name: string; fingerprint: string; examples: number; weights: number[] }[];
}

export function featuresOf(message: string): number[] {
  const text = ` ${message.slice(0, 500).toLowerCase()} `;
  const found = new Set<number>();
  for (let i = 0; i + 4 <= text.length; i++) {
    let hash = 0;
    for (let j = i; j < i + 4; j++) hash = Math.imul(hash ^ text.charCodeAt(j), 0x9e3779b1);
    found.add((hash >>> 8) % BUCKETS);
  }
  return [...found];
}

export function probabilitiesOf(classes: Stored['classes'], features: number[]): number[] {
  const scale = 1 / Math.sqrt(features.length || 1);
  const odds = classes.map(({ weights }) =>
    Math.exp(scale * features.reduce((sum, feature) => sum + (weights[feature] ?? 0), 0)),
  );
  const total = odds.reduce((a, b) => a + b, 0);
  return odds.map((value) => value / total);
}

/** Drops what was learned of a tool that has changed or gone. Throws on an unknown format. */
export function loadModel(bytes: Uint8Array, tools: readonly ToolShape[]): LearnedModel {
  const stored: Stored = JSON.parse(new TextDecoder().decode(bytes));
  if (stored.format !== 0) throw new Error('The learned model has an unknown format.');
  const current = new Set(['', ...tools.map(fingerprintOfTool)]);
  const { classes } = stored;
  return {
    examples: Object.fromEntries(
      classes.filter((c) => c.name && current.has(c.fingerprint)).map((c) => [c.name, c.examples]),
    ),
    guess({ message }) {
      const probabilities = probabilitiesOf(classes, featuresOf(message));
      const ranked = classes
        .flatMap(({ name, fingerprint }, i) =>
          current.has(fingerprint) ? [{ name, probability: probabilities[i] ?? 0 }] : [],
        )
        .sort((a, b) => b.probability - a.probability);
      const [best] = ranked;
      return {
        calls: best?.name ? [{ name: best.name, arguments: {} }] : [],
        probability: best?.probability ?? 0,
        tools: ranked.filter(({ name }) => name).slice(0, 20),
      };
    },
  };
}
