import { type Fillable, Filler, type FillerData, fillableOf } from './arguments/filler.js';
import { knownPhrasesIn } from './arguments/known-values.js';
import type { ToolProfile } from './arguments/profile.js';
import { formOf } from './arguments/slots.js';
import { Classifier, type ClassifierData } from './classifier.js';
import { type Call, type Dialogue, fingerprintOfTool, type Guess, type ToolShape } from './example.js';
import { unpack } from './model-file.js';
import { Scene } from './scene.js';

const MAX_RANKED_TOOLS = 32;
/** A message with a smaller share of familiar words than this loses probability. */
const FAMILIAR = 0.5;
/** What is left of the probability when a part of the message was not read. */
const UNREAD = 0.5;

export interface LearnedModel {
  guess(dialogue: Dialogue): Guess;
  /** How many turns and examples each tool was learned from. */
  examples: Record<string, number>;
}

export interface ModelData {
  tools: { name: string; fingerprint: string; examples: number; profile: ToolProfile }[];
  /** The sets of tools that a turn may call, as indexes into `tools`. */
  classes: number[][];
  classifier: ClassifierData;
  filler: FillerData;
}

/** Drops what was learned of a tool that has changed or gone. Throws on an unknown format. */
export function loadModel(bytes: Uint8Array, tools: readonly ToolShape[]): LearnedModel {
  const data = unpack(bytes) as ModelData;
  const byFingerprint = new Map(tools.map((tool) => [fingerprintOfTool(tool), tool]));
  const shapes = data.tools.map(({ fingerprint }) => byFingerprint.get(fingerprint));
  // The probability of a class that is out goes to no other, so its messages are not mistaken for theirs.
  const usable = [...data.classes.keys()].filter((one) => data.classes[one]?.every((tool) => shapes[tool]));
  const classifier = new Classifier(data.classifier);
  const filler = new Filler(data.filler);
  const fillables: Fillable[] = [];

  function callsOf(answer: number, scene: Scene) {
    const calls: Call[] = [];
    const spans: { from: number; to: number }[] = [];
    let probability = scene.message.isCut ? UNREAD : 1;
    for (const tool of data.classes[answer] ?? []) {
      const { name, profile } = data.tools[tool] as ModelData['tools'][number];
      fillables[tool] ??= fillableOf(formOf(shapes[tool] as ToolShape), profile, data.filler.common);
      const filled = filler.fill(fillables[tool], scene);
      for (const args of filled.arguments) calls.push({ name, arguments: args });
      spans.push(...filled.spans);
      probability *= filled.probability;
    }
    const isValue = (at: number) => spans.some(({ from, to }) => from <= at && at < to);
    const familiarity = classifier.familiarity(scene.message, answer, isValue);
    return { calls, probability: probability * Math.min(1, familiarity / FAMILIAR) ** 2 };
  }

  function rankTools(probabilities: Float64Array): Guess['tools'] {
    const totals = data.tools.map(() => 0);
    for (const one of usable) {
      for (const tool of data.classes[one] ?? [])
        totals[tool] = (totals[tool] ?? 0) + (probabilities[one] ?? 0);
    }
    const ranked: Guess['tools'] = [];
    data.tools.forEach(({ name }, tool) => {
      const probability = totals[tool] ?? 0;
      if (!shapes[tool] || probability <= (ranked[MAX_RANKED_TOOLS - 1]?.probability ?? -1)) return;
      ranked.splice(ranked.findLastIndex((other) => other.probability >= probability) + 1, 0, {
        name,
        probability,
      });
      ranked.length = Math.min(ranked.length, MAX_RANKED_TOOLS);
    });
    return ranked;
  }

  return {
    examples: Object.fromEntries(
      data.tools.filter((_, tool) => shapes[tool]).map((one) => [one.name, one.examples]),
    ),
    guess(dialogue) {
      const scene = new Scene(dialogue);
      const probabilities = classifier.classify(scene, knownPhrasesIn(filler.known, scene.message));
      const best = usable.reduce((a, b) => ((probabilities[b] ?? 0) > (probabilities[a] ?? 0) ? b : a));
      const { calls, probability } = callsOf(best, scene);
      return {
        calls,
        probability: probability * (probabilities[best] ?? 0),
        tools: rankTools(probabilities),
      };
    },
  };
}
