import { Counts, entryOf, hashOf, mix } from './counts.js';
import type { Call, Dialogue, LabelledConversation } from './example.js';
import { indexOfWords, phraseOf, readText, type Text, wordAt } from './text.js';

/** A value that so many users gave is no one's own. */
export const MANY_USERS = 5;
/** Beside so many others, a user is one of a crowd and not the id that all traffic comes through. */
export const CROWD = 10;
/** How often one user's repeats of a message count where there is no crowd. In a crowd they count once. */
const MAX_REPEATS = 3;
const MAX_EARLIER = 8;
const MAX_VOTED_WORDS = 32;
/** The most that the agreement on one phrase counts for, and that all of a user's own phrases do. */
const MAX_SAY = 5;
const CONSENSUS = 0.7;

export interface Turn {
  user: string;
  dialogue: Dialogue;
  label: readonly Call[];
  weight: number;
  at: number;
}

/**
 * Labelled turns, newest first, of which no one user has an undue share.
 * Once the others in a crowd have `enough` turns, a user has at most half as many as they do.
 */
export function fairTurns(
  conversations: readonly LabelledConversation[],
  limit: number,
  enough: number,
): Turn[] {
  const newest = newestTurns(conversations, limit * 1.5);
  const isCrowd = new Set(newest.map(({ user }) => user)).size > CROWD;
  const repeats = new Counts();
  const ballots = newest
    .map(ballotOf)
    .filter(({ user, said }) => repeats.add(mix(user, said)) <= (isCrowd ? 1 : MAX_REPEATS));
  const turns = withoutOutvoted(ballots).map(({ turn }) => turn);
  return (isCrowd ? withoutExcess(turns, enough) : turns).slice(0, limit);
}

/** A user who floods the newest turns does not push the others out: past a tenth, theirs are taken last. */
function newestTurns(conversations: readonly LabelledConversation[], limit: number): Turn[] {
  const taken = new Map<string, number>();
  const first: Turn[] = [];
  const last: Turn[] = [];
  for (const { user, at, turns } of conversations.toReversed().sort((a, b) => b.at - a.at)) {
    for (let i = turns.length - 1; i >= 0 && first.length < limit; i--) {
      const { label, message = '', today, weight = 1 } = turns[i] ?? {};
      if (!label) continue;
      taken.set(user, (taken.get(user) ?? 0) + 1);
      const list = (taken.get(user) ?? 0) <= limit / 10 ? first : last;
      if (list.length >= limit) continue;
      const earlier = turns.slice(Math.max(0, i - MAX_EARLIER), i);
      list.push({ user, dialogue: { earlier, message, today }, label, weight, at });
    }
  }
  return [...first, ...last].slice(0, limit).sort((a, b) => b.at - a.at);
}

function withoutExcess(turns: readonly Turn[], enough: number): Turn[] {
  const weights = new Map<string, number>();
  for (const { user, weight } of turns) weights.set(user, (weights.get(user) ?? 0) + weight);
  const total = turns.reduce((sum, { weight }) => sum + weight, 0);
  const kept = new Map<string, number>();
  return turns.filter(({ user, weight }) => {
    const rest = total - (weights.get(user) ?? 0);
    const before = kept.get(user) ?? 0;
    kept.set(user, before + weight);
    return rest < enough || before < rest / 2;
  });
}

/** A turn as votes: each of its words and pairs speaks for its tools, and with those tools for its arguments. */
interface Ballot {
  turn: Turn;
  user: number;
  /** The hash of the message and the reply before it. */
  said: number;
  votes: { phrases: number[]; answer: number }[];
}

function ballotOf(turn: Turn): Ballot {
  const { dialogue, label } = turn;
  const text = readText(dialogue.message, MAX_VOTED_WORDS);
  const phrases = [...new Set(text.words.flatMap((word, at) => [word, mix(wordAt(text, at - 1), word)]))];
  const tools = [...new Set(label.map(({ name }) => hashOf(name)))].reduce((a, b) => a ^ b, 0);
  const votes = [{ phrases, answer: tools }];
  const args = label[0]?.arguments;
  if (args) votes.push({ phrases: phrases.map((phrase) => mix(phrase, tools)), answer: gistOf(args, text) });
  const said = mix(
    phraseOf(readText(dialogue.message).words),
    hashOf(dialogue.earlier.at(-1)?.reply.slice(0, 200) ?? ''),
  );
  return { turn, user: hashOf(turn.user), said, votes };
}

/** The names of the arguments, with those of their values that are not simply copied from the message. */
function gistOf(args: Record<string, unknown>, message: Text): number {
  let gist = 0;
  for (const [name, value] of Object.entries(args).slice(0, MAX_VOTED_WORDS)) {
    const { words } = readText(typeof value === 'object' ? '' : String(value));
    gist ^= mix(hashOf(name), indexOfWords(message, words) === -1 ? phraseOf(words) : 0);
  }
  return gist;
}

/** Leaves out the turns with which one user, by sheer number, would overturn what others agree a phrase means. */
function withoutOutvoted(ballots: readonly Ballot[]): Ballot[] {
  const byUser = new Map<number, Ballot[]>();
  for (const ballot of ballots) entryOf(byUser, ballot.user, () => []).push(ballot);
  const groups = [...byUser.values()];
  if (groups.length < 3 || groups.every((own) => own.length < 3)) return [...ballots];

  // Here each user has one vote for each answer to a phrase.
  const voters = new Counts();
  const leaders = new Map<number, number>();
  for (const own of groups) {
    const cast = new Counts();
    forVotes(own, (phrase, answer) => {
      if (cast.add(mix(phrase, answer)) > 1) return;
      voters.add(phrase);
      const count = voters.add(mix(phrase, answer));
      if (count > 1 && count > voters.get(mix(phrase, leaders.get(phrase) ?? answer + 1)))
        leaders.set(phrase, answer);
    });
  }

  const outvoted = new Set<Ballot>();
  for (const own of groups.filter((group) => group.length >= 3)) {
    const turns = new Counts();
    const answers = new Counts();
    forVotes(own, (phrase, answer) => {
      turns.add(phrase);
      if (turns.add(mix(phrase, answer)) === 1) answers.add(phrase);
    });
    const isOutvoted = ({ phrases, answer }: Ballot['votes'][number]) => {
      let against = 0;
      let support = 0;
      let ownGround = 0;
      for (const phrase of phrases) {
        const others = voters.get(phrase) - answers.get(phrase);
        const alike = voters.get(mix(phrase, answer)) - 1;
        if (others === 0 && turns.get(phrase) > 1) ownGround++;
        if (alike > 0 && alike >= others * CONSENSUS) support += Math.min(alike, MAX_SAY);
        const leader = leaders.get(phrase) ?? answer;
        const agreeing = turns.get(mix(phrase, leader));
        const backers = voters.get(mix(phrase, leader)) - Math.sign(agreeing);
        if (leader === answer || backers < 2 || backers < others * CONSENSUS) continue;
        const dissenting = turns.get(phrase) - agreeing;
        if (dissenting >= 3 && dissenting > agreeing + backers / 4) against += Math.min(backers, MAX_SAY);
      }
      return against > support + Math.min(ownGround, MAX_SAY);
    };
    for (const ballot of own) if (ballot.votes.some(isOutvoted)) outvoted.add(ballot);
  }
  return ballots.filter((ballot) => !outvoted.has(ballot));
}

function forVotes(ballots: readonly Ballot[], visit: (phrase: number, answer: number) => void): void {
  for (const { votes } of ballots) {
    for (const { phrases, answer } of votes) for (const phrase of phrases) visit(phrase, answer);
  }
}
