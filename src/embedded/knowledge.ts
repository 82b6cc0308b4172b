import { wordsOf } from '../ranking/words.js';
import type { RegisteredTool, Registry } from '../tools/registry.js';
import { FITS, fits, type Guesser } from './guess.js';
import { markNegation } from './language/mark-negation.js';
import { setApart } from './language/set-apart.js';
import { createSpeller } from './language/spelling.js';
import { type Token, tokenise } from './language/tokens.js';
import { learnClassifier } from './learning/classifier.js';
import { framesFor } from './learning/follow-up-frames.js';
import { gatherPassages } from './learning/gather-passages.js';
import { learnPassages } from './learning/passage-finder.js';
import { countWords, type Example, toExample } from './learning/vocabulary.js';
import { createMatcher } from './matcher.js';
import { learnSkill, type Skill } from './skill.js';

/** All that the embedded router learns from an assistant. */
export interface Knowledge {
  skills: ReadonlyMap<string, Skill>;
  /** A message as tokens, with its passages found, its typos mended and its refusals marked. */
  read(message: string, timeZone?: string): Token[];
  guess: Guesser;
  /** Whether any definition or example asks with this word. */
  knows(token: Token): boolean;
}

/** From this many examples a tool is learnt by the classifier; below it, matched by its words. */
const EXAMPLES_TO_TRAIN = 20;
const QUOTED_EXAMPLES_TO_TRAIN = 15;
/** Training time grows with both. Tools beyond the first limit are matched instead. */
const MAX_TRAINED_TOOLS = 24;
const MAX_EXAMPLES = 600;

export function learn(registry: Registry, chatExamples: readonly string[]): Knowledge {
  const labelled = [...registry.values()].map((tool) => ({
    tool,
    examples: examplesOf(tool.definition.examples),
  }));
  const trained = labelled
    .filter(({ examples }) => examples.length >= EXAMPLES_TO_TRAIN)
    .slice(0, MAX_TRAINED_TOOLS);
  const quoting = trained.filter(
    ({ examples }) => examples.filter(({ insides }) => insides.size > 0).length >= QUOTED_EXAMPLES_TO_TRAIN,
  );
  const skills = new Map(
    labelled.map((entry) => {
      const examples = entry.examples.map(({ tokens }) => tokens);
      return [entry.tool.name, learnSkill(entry.tool, examples, quoting.includes(entry))];
    }),
  );
  const skillOf = ({ tool }: { tool: RegisteredTool }) => skills.get(tool.name) as Skill;

  const byTool = trained.map(({ examples }) => examples);
  const chat = trained.length > 0 ? examplesOf(chatExamples) : [];
  const details = framesFor(quoting.flatMap(({ examples }) => examples));
  const vocabulary = countWords([...byTool.flat(), ...chat, ...details]);
  const match = createMatcher(labelled.filter((entry) => !trained.includes(entry)).map(skillOf));
  const guess =
    trained.length > 0
      ? combine(learnClassifier(trained.map(skillOf), { byTool, chat, details }, vocabulary), match)
      : match;
  const findPassages = quoting.length > 0 && learnPassages([...byTool, chat, details], vocabulary);

  const keywords = new Set([...skills.values()].flatMap(({ frame }) => [...frame]));
  const labels = new Set(
    [...skills.values()].flatMap(({ slots }) => slots.flatMap((slot) => [...slot.labels])),
  );
  const knows = ({ stem }: Token) => keywords.has(stem) || vocabulary.asking.has(stem);
  const mendSpelling = createSpeller(
    [...[...registry.keys()].flatMap(wordsOf), ...vocabulary.frequent],
    (token) => knows(token) || vocabulary.quoted.has(token.stem),
  );

  return {
    skills,
    knows,
    guess,
    read(message, timeZone) {
      const tokens = tokenise(message);
      mendSpelling(tokens);
      const marked = markNegation(
        findPassages
          ? gatherPassages({ tokens, chances: findPassages(tokens), guess })
          : setApart(
              tokens,
              ({ stem }) => labels.has(stem),
              ({ stem }) => keywords.has(stem),
            ),
      );
      if (timeZone) for (const token of [...tokens, ...marked]) token.timeZone = timeZone;
      return marked;
    },
  };
}

const examplesOf = (texts: readonly string[] = []): Example[] =>
  texts.slice(0, MAX_EXAMPLES).map((text) => toExample(markNegation(tokenise(text))));

/** The surer of the two guesses. */
function combine(classify: Guesser, match: Guesser): Guesser {
  return (tokens) => {
    const classified = classify(tokens);
    const confidence = classified?.confidence ?? 0;
    // The text that a trained tool is asked to work on speaks for no other tool.
    const matched = match(confidence > FITS ? tokens.filter(({ passage }) => !passage) : tokens);
    return fits(matched) && matched.confidence > confidence ? matched : classified;
  };
}
