import type { RegisteredTool, Registry } from '../tools/registry.js';
import { markNegation } from './language/mark-negation.js';
import { setApart } from './language/set-apart.js';
import { createSpeller } from './language/spelling.js';
import { type Token, tokenise } from './language/tokens.js';
import { learnClassifier } from './learning/classifier.js';
import { gatherPassages } from './learning/gather-passages.js';
import { learnPassages } from './learning/passage-finder.js';
import { countWords, type Example, toExample } from './learning/vocabulary.js';
import { createMatcher, FITS, type Guess } from './matcher.js';
import { wordsOf } from './ranking/words.js';
import { learnSkill, type Skill } from './skill.js';

/** All that the embedded router learns from an assistant. */
export interface Knowledge {
  skills: ReadonlyMap<string, Skill>;
  /** A message as tokens, with its passages found, its typos mended and its refusals marked. */
  read(message: string): Token[];
  guess(tokens: readonly Token[]): Guess | undefined;
  /** Whether any definition or example asks with this word. */
  knows(token: Token): boolean;
}

/** From this many examples a tool is learnt by the classifier; below it, matched by its words. */
const EXAMPLES_TO_TRAIN = 20;
const QUOTED_EXAMPLES_TO_TRAIN = 15;
/** Training time grows with both. Tools beyond the first limit are matched instead. */
const MAX_TRAINED_TOOLS = 24;
const MAX_EXAMPLES = 400;

export function learn(registry: Registry, chatExamples: readonly string[]): Knowledge {
  const examplesOf = (texts: readonly string[] = []) =>
    texts.slice(0, MAX_EXAMPLES).map((text) => toExample(withNegation(tokenise(text))));
  const tools = [...registry.values()].map((tool) => ({
    tool,
    examples: examplesOf(tool.definition.examples),
  }));
  const trained = tools
    .filter(({ examples }) => examples.length >= EXAMPLES_TO_TRAIN)
    .slice(0, MAX_TRAINED_TOOLS);
  const quoting = trained.filter(
    ({ examples }) => examples.filter(({ insides }) => insides.size > 0).length >= QUOTED_EXAMPLES_TO_TRAIN,
  );
  const skills = new Map(
    tools.map((entry) => {
      const examples = entry.examples.map(({ tokens }) => tokens);
      return [entry.tool.name, learnSkill(entry.tool, examples, quoting.includes(entry))];
    }),
  );
  const skillsOf = (entries: { tool: RegisteredTool }[]) =>
    entries.map(({ tool }) => skills.get(tool.name) as Skill);

  const chat: Example[] = trained.length > 0 ? examplesOf(chatExamples) : [];
  const lessons = [...trained.flatMap(({ examples }) => examples), ...chat];
  const vocabulary = countWords(lessons);
  const classify =
    trained.length > 0 &&
    learnClassifier(
      trained.map(({ examples }) => examples),
      chat,
      vocabulary,
    );
  const findPassages = quoting.length > 0 && learnPassages(lessons, vocabulary);
  const trainedSkills = skillsOf(trained);
  const match = createMatcher(skillsOf(tools.filter((entry) => !trained.includes(entry))));

  const keywords = new Set([...skills.values()].flatMap(({ frame }) => [...frame]));
  const labels = new Set(
    [...skills.values()].flatMap(({ slots }) => slots.flatMap((slot) => [...slot.labels])),
  );
  const knows = ({ stem }: Token) => keywords.has(stem) || vocabulary.asking.has(stem);
  const frequent = lessons.flatMap(({ tokens }) =>
    tokens.filter(({ stem }) => (vocabulary.asking.get(stem) ?? 0) > 2),
  );
  const mendSpelling = createSpeller(
    [...[...registry.keys()].flatMap(wordsOf), ...frequent.map(({ word }) => word)],
    (token) => knows(token) || vocabulary.quoted.has(token.stem),
  );

    const guess: Knowledge['guess'] = (tokens) => {
      const matched = match(tokens);
      if (!classify) return matched;
      const { tool, confidence, chat, detail } = classify(tokens);
      const fits = confidence > chat;
      if (matched && matched.confidence >= FITS && (!fits || matched.confidence > Math.max(confidence, FITS)))
        return matched;
      return {
        skill: trainedSkills[tool] as Skill,
        confidence: fits ? Math.max(confidence, FITS) : 0,
        asking: fits ? confidence * (1 - detail) : 0,
      };
    };

  return {
    skills,
    knows,
 guess,
    read(message) {
      const tokens = tokenise(message);
      mendSpelling(tokens);
      if (findPassages) return withNegation(gatherPassages(tokens, findPassages(tokens), (words) => guess(words)?.asking ?? 0));
      return withNegation(
        setApart(
          tokens,
          ({ stem }) => labels.has(stem),
          ({ stem }) => keywords.has(stem),
        ),
      );
    },
  };
}

function withNegation(tokens: Token[]): Token[] {
  markNegation(tokens);
  return tokens;
}
