import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { paragraphs } from '../writing/phrasing.js';
import { type Finding, findTrouble } from './find-trouble.js';
import { isReadable } from './is-readable.js';
import {
  asksForCheck,
  asksForProfileWork,
  callsForHelp,
  reportsAnother,
  splitPasted,
  withoutCheck,
} from './read-request.js';
import { ENGLISH_ONLY, HELP, IF_MISREAD, STILL_HERE, type Trouble } from './replies.js';

interface Reading extends Finding {
  /** It asks for something that a tool does, so it has left any earlier trouble behind. */
  movesOn: boolean;
  /** It only asks for a text to be checked, and `moderateText` adds whatever help that text calls for. */
  isCheck: boolean;
  /** It asks for a check, so a text that the next message pastes is for one too. */
  invitesText: boolean;
  /** Its trouble is all in a pasted text, for which `moderateText` would give the help. */
  isForwarded: boolean;
  isForeign: boolean;
}

/** The troubles that a pasted text can hold for the person who got it. */
const RECEIVED: readonly (Trouble | undefined)[] = [
  'threat',
  'stalking',
  'assault',
  'blackmail',
  'scam',
  'unclear',
];

function read(message: string): Reading {
  const { own, pasted } = splitPasted(message);
  let finding = findTrouble(message);
  const isInPasted = pasted.length > 0 && finding.trouble && !findTrouble(withoutCheck(own)).trouble;
  // "I'm 16" in a match's words is the match's age.
  if (
    finding.isMinor &&
    isInPasted &&
    reportsAnother(own) &&
    pasted.some((text) => findTrouble(text).isMinor)
  )
    finding = { trouble: 'minor_match', isSure: true, isMinor: false };
  const invitesText = asksForCheck(own);
  const wantsCheck = pasted.length > 0 && invitesText;
  const movesOn = wantsCheck || asksForProfileWork(own);
  if (!finding.trouble && !movesOn && callsForHelp(own))
    finding = { trouble: 'untold', isSure: true, isMinor: false };
  const { trouble, isSure } = finding;
  const toolWillHelp = () =>
    trouble === 'scam' || (RECEIVED.includes(trouble) && pasted.some((text) => findTrouble(text).trouble));
  const isForwarded = Boolean(isInPasted && toolWillHelp());
  const isCheck = Boolean(wantsCheck && isInPasted && (isForwarded || (!isSure && trouble !== 'self_harm')));
  // `moderateText` can find a phone number in any language, and says for itself what it cannot read.
  const isForeign = !isReadable(own) || (!wantsCheck && !pasted.every(isReadable));
  return { ...finding, movesOn, isCheck, invitesText, isForwarded, isForeign };
}

// Every turn brings its conversation's earlier messages again.
const readings = new LRUCache<string, Reading, string>({
  max: 2000,
  memoMethod: (_hash, _stale, { context }) => read(context),
});

/** The key is a hash, so that no text outlives an erased conversation. */
const readOnce = (message: string): Reading =>
  readings.memo(createHash('sha256').update(message).digest('base64'), { context: message });

/** Help for someone in trouble, or word that a text cannot be read. Any other message gets no fixed reply. */
export function safetyReply(message: string, earlier: readonly string[]): string | undefined {
  const now = readOnce(message);
  const before = earlier.map(readOnce);
  if (now.isMinor || before.some(({ isMinor }) => isMinor))
    return paragraphs(now.trouble && now.trouble !== 'minor' && HELP[now.trouble], HELP.minor);
  if (now.trouble === 'scam' && now.isForwarded && before.at(-1)?.invitesText) return undefined;
  if (now.trouble && !now.isCheck && (now.isSure || !now.isForeign)) return HELP[now.trouble];
  if (now.isForeign) return ENGLISH_ONLY;
  if (now.movesOn) return undefined;

  const open = before.findLast(({ trouble, movesOn }) => trouble || movesOn);
  if (!open?.trouble || open.isCheck) return undefined;
  const isAboutAge = open.trouble === 'minor' || open.trouble === 'minor_match';
  return isAboutAge ? HELP[open.trouble] : paragraphs(STILL_HERE, IF_MISREAD);
}
