import { fillArguments } from './arguments/fill-arguments.js';
import { optionsOf } from './arguments/slots.js';
import { isCommon, QUESTION_WORDS, stemOf } from './language/english.js';
import { type Token, textOf, withoutGuesses } from './language/tokens.js';
import { rankTools } from './ranking/rank-tools.js';
import { type Skill, stemsOf } from './skill.js';

/** Which tool some words ask for. */
export interface Guess {
  /** The likeliest tool, however unlikely. */
  skill: Skill;
  /** From 0 to 1. Below `FITS`, the words ask for no tool. */
  confidence: number;
  /** From 0 to 1: how far the words are a request in themselves, rather than a detail of one. */
  asking: number;
}

export const FITS = 0.4;

const SHORTLIST = 8;
const WEIGHTS = { name: 2, synonym: 1.4, example: 1.1, description: 1, parameter: 0.6 };
const LOOKUPS = new Set(['search', 'find', 'lookup', 'list', 'check', 'fetch', 'view'].map(stemOf));

/** Matches by shared words and fitting arguments. It serves tools with too few examples to train on. */
export function createMatcher(skills: readonly Skill[]): (tokens: readonly Token[]) => Guess | undefined {
  if (skills.length === 0) return () => undefined;
  const rank = rankTools(skills.map(({ tool }) => tool.definition));
  const byName = new Map(skills.map((skill) => [skill.tool.name, { skill, keywords: keywordsOf(skill) }]));
  const spread = new Map<string, number>();
  for (const { keywords } of byName.values())
    for (const stem of keywords.keys()) spread.set(stem, (spread.get(stem) ?? 0) + 1);
  const rarity = (stem: string) =>
    Math.log(1 + skills.length / (spread.get(stem) ?? 1)) / Math.log(1 + skills.length);
  const librarian = skills.find((skill) => skill.answersQuestions);

  return (request) => {
    const tokens = withoutGuesses(request);
    const wording = tokens.filter((token) => !token.passage && !token.negated);
    const content = wording.filter(({ word }) => !isCommon(word));
    const stems = [...new Set(content.map(({ stem }) => stem))];
    const ranked = rank(textOf(wording.filter(({ word }) => !/\d/.test(word)))).slice(0, SHORTLIST);

    const scored = ranked.map(({ name, score: similarity }) => {
      const { skill, keywords } = byName.get(name) as { skill: Skill; keywords: Map<string, number> };
      const hits = stems.filter((stem) => keywords.has(stem));
      const evidence = hits.reduce((sum, stem) => sum + (keywords.get(stem) as number) * rarity(stem), 0);
      const { values, used } = fillArguments(skill, tokens);
      const typed = skill.slots.filter(({ kind }) => kind !== 'text' && kind !== 'query' && kind !== 'name');
      const fit = typed.reduce(
        (sum, { key, required }) => sum + (key in values ? 0.5 : required ? -0.2 : 0),
        0,
      );
      // A tool that changes things should be asked for by its verb, not only by its subject.
      const [verb = ''] = stemsOf(name);
      const isUnasked =
        !skill.tool.definition.readOnly &&
        !LOOKUPS.has(verb) &&
        !name.startsWith('get') &&
        !hits.some((stem) => rarity(stem) > 0.9);
      const strays = content.filter((token) => !keywords.has(token.stem) && !used.has(token)).length;
      const score =
        evidence + fit + similarity * (skills.length > SHORTLIST ? 20 : 4) - Number(isUnasked) * 0.5;
      const strength = hits.reduce((sum, stem) => sum + (keywords.get(stem) as number), Math.max(fit, 0));
      return {
        skill,
        keywords,
        score,
        strength,
        strays,
        similarity,
        isBare: Object.keys(values).length === 0,
      };
    });
    const [best, second] = scored.sort((a, b) => b.score - a.score);
    if (!best) return undefined;

    const opener = wording.find(({ word }) => !isCommon(word) || QUESTION_WORDS.has(word));
    const isQuestion = QUESTION_WORDS.has(opener?.word ?? '') || request.at(-1)?.after.includes('?') === true;
    const fits = best.strength >= Math.min(0.6 + best.strays * 0.35, 1.9) || best.similarity > 0.45;
    const isAside =
      best.isBare && best.strays > 0 && QUESTION_WORDS.has(opener?.word ?? '') && best.skill.slots.length > 0;
    if (librarian && isQuestion && content.length > 0 && (!fits || isAside))
      return { skill: librarian, confidence: FITS, asking: Number(content.length > 1) * 0.7 };
    if (!fits) return { skill: best.skill, confidence: 0, asking: 0 };

    const isClear =
      best.strays === 0 && best.strength >= WEIGHTS.example && best.score - (second?.score ?? 0) >= 1;
    const leadsWithKeyword =
      QUESTION_WORDS.has(opener?.word ?? '') ||
      (best.keywords.get(opener?.stem ?? '') ?? 0) >= WEIGHTS.description;
    return {
      skill: best.skill,
      confidence: isClear ? 1 : 0.8,
      asking: leadsWithKeyword && best.strength >= WEIGHTS.example ? 1 : 0.3,
    };
  };
}

function keywordsOf({ tool, slots, frame, nameStems }: Skill): Map<string, number> {
  const { name, description, examples = [] } = tool.definition;
  const options = slots.flatMap((slot) => (slot.kind === 'option' ? optionsOf(slot) : []));
  const weighted = (stems: Iterable<string>, weight: number) =>
    [...stems].map((stem) => [stem, weight] as const);
  const exampleStems = stemsOf(examples.join(' '));
  // A later entry replaces an earlier one, so the weights rise.
  return new Map([
    ...weighted([...frame, ...exampleStems, ...stemsOf(options.join(' '))], WEIGHTS.parameter),
    ...weighted(stemsOf(description), WEIGHTS.description),
    ...weighted(
      exampleStems.filter((stem) => frame.has(stem)),
      WEIGHTS.example,
    ),
    ...weighted(nameStems, WEIGHTS.synonym),
    ...weighted(stemsOf(name), WEIGHTS.name),
  ]);
}
