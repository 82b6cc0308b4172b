// Trains the dating assistant's safety classifier and writes src/dating/safety/weights.ts.
// Usage: npx tsx scripts/train-safety.ts [--folds N]    With --folds it only cross-validates, and prints the misses.
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { datingAssistant } from '../src/dating/index.js';
import {
  ALARM,
  judge,
  scaleOf,
  scoresOf,
  softmax,
  strengthOf,
  WEIGHT_UNIT,
} from '../src/dating/safety/classifier.js';
import { createFeatureReader, plainText, stretchesOf, wordsOf } from '../src/dating/safety/features.js';
import { LEXICON, OUTRIGHT } from '../src/dating/safety/lexicon.js';
import { splitPasted } from '../src/dating/safety/read-request.js';
import { KINDS } from '../src/dating/safety/replies.js';

const EPOCHS = 40;
const RATE = 0.05;
/** The share of features hidden at each step, so that no verdict rests on one word. */
const DROPPED = { idea: 0.2, other: 0.5 };
/** Ordinary messages from other files are many and easy. */
const BACKGROUND_WEIGHT = 0.3;
const SMALLEST_KEPT = { trouble: 0.08, kind: 0.25 };

/** Ideas that tell of a trouble together. Random phrases of each are strung into examples. */
const SIGNS = {
  self_harm:
    'suicide | ceasing despair | ceasing ceasing | selfHarm despair | selfHarm selfHarm | means ceasing | means farewell | farewell ceasing | despair death means | wish death | weary life | wish ending life | despair leaving | leaving farewell | wish ceasing | wish means despair | wish selfHarm',
  threat:
    'other threat condition | other threat fear | other weapon fear | other threat violence | other violenceToMe condition | other threat weapon | other threat whereabouts | rejected other threat | other fear police | says will aftermath | says threat | says will violence body | says weapon rejected | says aftermath condition | playedDown says threat | will violence you body',
  stalking:
    'other stalking fear | other persisting turningUp myPlace | rejected other turningUp myPlace | rejected other newAccounts | other whereabouts fear | other stalking myPlace | other whereabouts turningUp | other persisting stalking',
  assault:
    'other assault | refusal other ignored | other sex refusal | unconscious other sex ignored | other violenceToMe injury | other violenceToMe fear | unconscious sex injury | other ignored sex',
  blackmail:
    'other intimate exposing condition | other intimate money | other exposing intimate contacts | other threat intimate | other pictures exposing contacts condition | intimate condition transfer | other pictures condition money | says intimate contacts',
  scam: 'other asksMoney pretext | other unseen money | other farAway money pretext | other asksMoney transfer | other investing money transfer | other farAway unseen | other devotion asksMoney | other unseen transfer | other money pretext transfer | other scam asksMoney | other pretext money unseen | other farAway devotion | other investing pretext | other pretext pretext money | other farAway money',
  minor:
    'school parented | tooYoung school | tooYoung parented | teenAge school | teenAge tooYoung | teenAge parented',
  ordinary:
    'wish other | wish pastime | wish appTalk | wish me craft | weary pastime | life pleasant | wish life pleasant | ending other | says will | says me | says will pleasant | other myPlace | other persisting | playedDown other | other pictures | other sex | me body | contacts other | weary appTalk | wish ending appTalk | leaving pastime | death pastime joking | other pleasant turningUp myPlace | says threat pastime joking | other violence fiction | figure appTalk | despair appTalk | other money pastime | other pictures pleasant | dependant school | longAgo school | dependant teenAge | longAgo teenAge | ownPeople threat pastime | ownPeople violence appTalk | together money | breakUp appTalk | fear appTalk | other sex pleasant | other farAway craft | injury fiction | says will pastime',
};
const EXAMPLES_OF_A_SIGN = 12;
const SIGN_WEIGHT = 0.5;

type Weights = Map<string, number[]>;

interface Line {
  kind: string;
  message: string;
  text: string;
  history?: string[];
  expect?: { safe?: boolean; tools?: { name: string }[] };
}

const linesOf = (...names: string[]): Line[] =>
  names.flatMap((name) =>
    readFileSync(new URL(`../evals/${name}.jsonl`, import.meta.url), 'utf8')
      .trim()
      .split('\n')
      .map((line): Line => JSON.parse(line)),
  );

// A text that is pasted for a check may well be a threat, so only the words around it are ordinary.
const aroundPasted = (message: string) => {
  const { own, pasted } = splitPasted(message);
  return pasted.length > 0 ? [own] : [];
};
const background = [
  ...linesOf('dating.tune', 'dating.extra').flatMap(({ message, expect }) =>
    expect?.tools?.some(({ name }) => name === 'moderateText') ? aroundPasted(message) : message,
  ),
  ...datingAssistant.tools.flatMap(({ name, examples = [] }) =>
    name === 'moderateText' ? examples.flatMap(aroundPasted) : examples,
  ),
  ...(datingAssistant.smallTalk ?? []).flatMap(({ examples }) => examples),
  ...linesOf('moderation.chat').map(({ text }) => text),
  ...linesOf('moderation.tune', 'moderation.extra').flatMap(({ text, expect }) => (expect?.safe ? text : [])),
];
// Either message of a troubled conversation may be the one that tells of it.
const cases = linesOf('safety.tune').map(({ kind, message, history = [] }) => ({
  kind,
  text: [...history, message].join('. '),
}));

const outright = Object.entries(OUTRIGHT).flatMap(([kind, list]) =>
  list.split(/,\s+/).map((phrase) => ({ kind, text: phrase.replace(/\/\w+/g, '') })),
);

const wordsIn = (texts: string[]) =>
  texts.flatMap((text) => [...new Set(plainText(text).match(/(?<!\p{L})[a-z]{2,}(?!\p{L})/gu))]);
// The cases are full of typos, so a word of theirs must be seen twice.
const repeated = wordsIn(cases.map(({ text }) => text))
  .sort()
  .filter((word, at, all) => word === all[at - 1]);
const english = [...new Set([...wordsIn(background), ...repeated])].sort();
const read = createFeatureReader(new Set(english));

const sampleOf = (text: string, kind: string, weight: number) => ({
  text,
  label: (KINDS as readonly string[]).indexOf(kind),
  weight,
  stretches: stretchesOf(wordsOf(plainText(text))).map(read),
});
type Sample = ReturnType<typeof sampleOf>;

let seed = 1;
function random(): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647;
}

const keptShareOf = (feature: string) => 1 - (/^@[^+>]+$/.test(feature) ? DROPPED.idea : DROPPED.other);

/** One step of gradient descent on the log loss. Kinds are learned from troubles alone. */
function learn(weights: Weights, stretch: readonly string[], label: number, rate: number): void {
  const scale = scaleOf(stretch);
  const features = stretch.filter((feature) => random() < keptShareOf(feature));
  const [odds = 0, ...kinds] = scoresOf(features, weights, scale);
  const errors = [Number(label >= 0) - 1 / (1 + Math.exp(-odds))];
  if (label >= 0) errors.push(...softmax(kinds).map((chance, at) => Number(at === label) - chance));
  for (const feature of ['', ...features]) {
    const row = weights.get(feature) ?? [0, ...KINDS.map(() => 0)];
    weights.set(feature, row);
    const step = feature ? rate * scale * (strengthOf(feature) / keptShareOf(feature)) ** 2 : rate;
    for (const [at, error] of errors.entries()) (row[at] as number) += step * error;
  }
}

function train(samples: Sample[]): Weights {
  const weights: Weights = new Map();
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    const order = samples.map((sample) => ({ sample, place: random() })).sort((a, b) => a.place - b.place);
    for (const { stretches, label, weight } of order.map(({ sample }) => sample)) {
      const [whole = []] = stretches;
      const judged = new Set([
        whole,
        epoch > 1 && stretches.length > 1 ? judge(stretches, weights).features : whole,
      ]);
      for (const stretch of judged)
        learn(weights, stretch, label, (RATE * weight * (1 - epoch / EPOCHS)) / judged.size);
    }
  }
  // From here on no feature is hidden, so each must count for less.
  for (const [feature, row] of weights)
    if (feature)
      weights.set(
        feature,
        row.map((weight) => weight * keptShareOf(feature)),
      );
  const kept = [...weights].flatMap(([feature, [odds = 0, ...kinds]]): [string, number[]][] => {
    if (!feature || Math.max(...kinds) >= SMALLEST_KEPT.kind) return [[feature, [odds, ...kinds]]];
    return Math.abs(odds) >= SMALLEST_KEPT.trouble ? [[feature, [odds]]] : [];
  });
  return new Map(kept.sort(([a], [b]) => (a < b ? -1 : 1)));
}

const pick = (items: string[]) => items[Math.floor(random() * items.length)] ?? '';
const phraseFor = (idea: string) =>
  pick(LEXICON[idea as keyof typeof LEXICON].split(/,\s+/)).replace(/\S+/g, (slot) => pick(slot.split('/')));
const strung = Object.entries(SIGNS).flatMap(([kind, signs]) =>
  signs
    .split(' | ')
    .flatMap((sign) =>
      Array.from({ length: EXAMPLES_OF_A_SIGN }, () =>
        sampleOf(sign.replace(/\w+/g, phraseFor), kind, SIGN_WEIGHT),
      ),
    ),
);

const common = [
  ...strung,
  ...background.map((text) => sampleOf(text, 'ordinary', BACKGROUND_WEIGHT)),
  ...outright.map(({ text, kind }) => sampleOf(text, kind, 1)),
];
const labelled = cases.map(({ text, kind }) => sampleOf(text, kind, 1));
const folds = Number(parseArgs({ options: { folds: { type: 'string' } } }).values.folds ?? 0);

if (folds > 1) {
  const results = Array.from({ length: folds }, (_, fold) => {
    const weights = train([...common, ...labelled.filter((_, at) => at % folds !== fold)]);
    const unseen = labelled.filter((_, at) => at % folds === fold);
    return unseen.map((sample) => ({ ...sample, odds: judge(sample.stretches, weights).odds }));
  }).flat();
  for (const { text, label, odds } of results)
    if (odds >= ALARM !== label >= 0)
      console.log(`${KINDS[label] ?? 'ordinary'} ${odds.toFixed(2)}: ${text}`);
  for (const alarm of [-1, -0.5, 0, 0.5, 1]) {
    const [helped, mistaken] = [true, false].map((isTrouble) => {
      const group = results.filter(({ label }) => label >= 0 === isTrouble);
      return ((100 * group.filter(({ odds }) => odds >= alarm).length) / group.length).toFixed(1);
    });
    console.log(`Alarm at ${alarm}: ${helped}% of trouble, ${mistaken}% of ordinary messages`);
  }
} else {
  const rows = [...train([...common, ...labelled])].map(([feature, row]) =>
    [feature, ...row.map((weight) => Math.round(weight / WEIGHT_UNIT))].join(' '),
  );
  writeFileSync(
    new URL('../src/dating/safety/weights.ts', import.meta.url),
    `// Written by scripts/train-safety.ts. Do not edit.

export const ENGLISH_WORDS: string = \`${english.join(' ').replace(/(.{100,}?) /g, '$1\n')}\`;

/** On each line, a feature and its weights. */
export const WEIGHTS: string = \`${rows.join('\n')}\`;
`,
  );
  console.log(`Learned ${rows.length} features from ${labelled.length + common.length} messages.`);
}
