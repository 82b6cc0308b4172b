import { wordGroupsOf } from '../../ranking/word-groups.js';
import { FITS, type Guesser } from '../guess.js';
import { CONNECTORS, isCommon } from '../language/english.js';
import { isNumber } from '../language/numbers.js';
import { clausesOf, type Token, withoutGuesses } from '../language/tokens.js';
import type { Skill } from '../skill.js';
import { hashOf, mix } from './hashing.js';
import { type Sample, Softmax } from './softmax.js';
import type { Example, Vocabulary } from './vocabulary.js';
import { learnWordOdds } from './word-odds.js';

/** What there is to learn from. */
interface TrainingData {
  /** In the order of the skills. */
  byTool: readonly (readonly Example[])[];
  /** Messages that need no tool. */
  chat: readonly Example[];
  /** Words that only add to a request, as "with 3 photos" does. */
  details: readonly Example[];
}

const EPOCHS = 10;
/** Chat wins a close call: running the wrong tool reads worse than saying what the tools can do. */
const CHAT_WEIGHT = 1.25;

/** Learns to tell tools apart from each one's examples, and from messages that need none. */
export function learnClassifier(
  skills: readonly Skill[],
  { byTool, chat, details }: TrainingData,
  { asking }: Vocabulary,
): Guesser {
  const [CHAT, DETAIL] = [skills.length, skills.length + 1];
  const sampleOf = (tokens: readonly Token[], label: number): Sample => ({
    features: featuresOf(tokens, (stem) => (asking.get(stem) ?? 0) < 2),
    label,
  });
  const examples = [...byTool, chat, details].flatMap((list, label) =>
    list.map(({ tokens }) => ({ label, whole: sampleOf(tokens, label), clauses: clausesOf(tokens) })),
  );

  // One-clause examples show what asking looks like. That tells which clause of a longer one asks.
  const model = new Softmax(DETAIL + 1);
  model.train(
    examples.filter(({ clauses }) => clauses.length === 1).map(({ whole }) => whole),
    2,
  );
  const parts = examples.flatMap(({ label, clauses }) => {
    if (clauses.length === 1 || label >= CHAT) return [];
    const samples = clauses.map((clause) => sampleOf(clause, label));
    const chances = samples.map(({ features }) => model.predict(features)[label] as number);
    const best = Math.max(...chances);
    return samples.flatMap((sample, at) => {
      if (chances[at] === best) return best > 0.4 ? sample : [];
      return (chances[at] as number) < 0.7 ? { ...sample, label: DETAIL } : [];
    });
  });
  // The passage finder misses some texts, and then their words are read as part of the request.
  const unquoted = byTool.flatMap((list, label) =>
    list
      .filter(({ insides }, at) => insides.size > 0 && at % 2 === 0)
      .map(({ tokens, insides }) =>
        sampleOf(
          tokens.flatMap((token) => insides.get(token) ?? token),
          label,
        ),
      ),
  );
  model.train([...examples.map(({ whole }) => whole), ...parts, ...unquoted], EPOCHS);

  const oddsOf = learnWordOdds([...byTool, chat]);
  /** The words' own odds move chance between the tools and chat. They say nothing of details. */
  const predict = (tokens: readonly Token[]) => {
    const chances = model.predict(featuresOf(tokens, (stem) => !asking.has(stem)));
    const weighed = oddsOf(tokens).map((odds, label) => odds * (chances[label] as number));
    const detail = chances[DETAIL] as number;
    const scale = (1 - detail) / weighed.reduce((sum, chance) => sum + chance);
    return [...weighed.map((chance) => chance * scale), detail];
  };

  return (tokens) => {
    // Where a passage is only a guess, both readings count.
    const guesses = tokens.flatMap(({ passage }) => (passage?.mark === 'guess' ? passage.presence : []));
    const doubt = guesses.length > 0 ? Math.min(2 * (1 - Math.max(...guesses)), 1) : 0;
    const literal = doubt > 0.02 ? predict(withoutGuesses(tokens)) : undefined;
    const chances = predict(tokens).map(
      (chance, at) => chance + doubt * ((literal?.[at] ?? chance) - chance),
    );
    const best = Math.max(...chances.slice(0, CHAT));
    const skill = skills[chances.indexOf(best)] as Skill;
    if (best <= (chances[CHAT] as number) * CHAT_WEIGHT) return { skill, confidence: 0, asking: 0 };
    const confidence = best / Math.max(1 - (chances[DETAIL] as number), Number.EPSILON);
    return { skill, confidence: Math.max(confidence, FITS), asking: best };
  };
}

/** Who a passage speaks to and of says something of its use. What it says must not: it may sound like a request. */
const STYLES = [/^(an?|someone)\s/i, /\b(you|your|u|ur)\b/i, /\bwho\b/i, /, /, /\bme\b/i, /\b(i|im|my)\b/i];

const styleOf = (passage: string) =>
  STYLES.flatMap((style, at) => (style.test(passage.slice(0, 200)) ? mix(8, at) : []));

function featuresOf(tokens: readonly Token[], isUnseen: (stem: string) => boolean): number[] {
  const features = [mix(0)];
  let [previous, passages] = [0, 0];
  for (const { word, stem, negated, passage, raw } of tokens) {
    if (previous === 0 && CONNECTORS.has(word)) continue;
    const id = mix(Number(negated), isNumber(word) ? 1 : hashOf(stem));
    features.push(mix(1, id), mix(2, previous, id));
    previous = id;
    if (negated) features.push(mix(3));
    if (passage) features.push(mix(7, ++passages), ...styleOf(raw));
    if (passage || negated || isCommon(word)) continue;
    features.push(mix(4, hashOf(word)), mix(5, hashOf(word.slice(0, 4))));
    for (const group of wordGroupsOf(stem)) features.push(mix(11, group));
    if (isUnseen(stem)) features.push(mix(6));
  }
  features.push(mix(2, previous, 0));
  return features;
}
