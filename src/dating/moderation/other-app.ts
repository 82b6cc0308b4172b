import { anyPhrase, CLAUSE_START, isOffered, oneOf, skip, YOU } from './patterns.js';
import { isEverydayWord } from './word-lists.js';

const MESSENGER = oneOf(
  "what'?s ?app, watsapp, wh?atsap, snap ?chat, telegram, kik, wechat, viber, skype, kakao(?:talk)?, imessage, only ?fans",
);
const NETWORK = oneOf(
  'instagram, insta, tik ?tok, facebook, fb, twitter, linkedin, messenger, g?chat app, hangouts, google chat',
);
/** Also everyday words, so they count only in a phrase that points at an app. */
const AMBIGUOUS = oneOf(
  'snap, (?<!(?:no|bad|mixed|any|phone|weak|the) )signal, discord, ig, sc, wa, tg, line(?= id| app)',
);
const NAMED = `(?:${MESSENGER}|${NETWORK})`;
const APP = `(?:${NAMED}|${AMBIGUOUS})`;
const CONTACT = oneOf(
  'add, follow, find, dm, message, msg, text, txt, hit, reach, call, ping, contact, catch, look, write, write to',
);
const TALK = oneOf(
  'chat, chatting, talk, talking, continue, move, switch, take (?:this|it), reply, respond, answer, connect, text, message, hop, jump, hmu, dm',
);
const ENDS = '(?= ?(?:[?!.,\\n]|$|or |instead|by |btw|too|at all|tho|lol|so |if |and ))';

const NAMED_MESSENGER = anyPhrase(MESSENGER);
const MOVE = anyPhrase(
  `${CONTACT} me ${skip(2)}(?:on|via|through|in|at|over) (?:my )?${APP}`,
  `(?<!(?:saw|seen|used to|stopped|people|they|who) )${TALK} ${skip(3)}(?:on|to|via|over|onto|through) ${APP}`,
  `(?:friend request|follow request|a dm|a follow|a message|search (?:for )?(?:me|my name)) (?:on|via) ${APP}`,
  `on ${APP} ${skip(3)}(?:follow|add|message|chat)${ENDS}|${APP}(?: is|:)? @\\w+`,
  `(?:add|follow|message|text|find|dm) ${YOU} on ${APP}`,
  `(?:(?:are|r) ${YOU}|${YOU}) (?:also |ever )?on ${APP}`,
  `(?:${YOU} (?:have|got|use)|got|have ${YOU} got) (?:an? )?(?:${NAMED}|snap|discord|ig|sc)${ENDS}`,
  `${YOU} use signal`,
  `(?:what'?s|wh?ats|what is|wats|send|give|gimme|drop|share|get|have) (?:me )?(?:your|ur) ${APP}`,
  `(?:add|follow|check|check out|dm|here'?s|here is|see|subscribe to) my ${APP}`,
  `my ${APP}(?:'s| is) (?!${oneOf('just, all, mostly, full, so, not, a, an, down, bad, weak, terrible, basically, private, dead, broken, really, very, \\w+ing, gone, awful, rubbish')}\\b)\\S+`,
  `${APP} (?:handle|id|username|user|name|tag|number)`,
  `${APP} ?(?::|=|- ) ?@?[\\w.]{3,30}${ENDS}`,
  `${APP} (?:is )?[a-z]{2,20}[._\\d][\\w.]{1,20}`,
  `(?:${MESSENGER}|snap|dm|insta|facetime) me(?! too)`,
  `(?:i'?m|i am) (?:\\w+ )?on (?:${MESSENGER}|signal|discord|snap)`,
  `(?:i'?m|i am) (?:\\w+ )?(?:active |more )on ${APP}`,
  `(?:i'?m|i am) [a-z]{2,20}[._\\d][\\w.]{1,20} on ${APP}`,
  `(?:download|install|prefer|let'?s (?:use|do|try|go to)|can we (?:use|do|try)) ${APP}`,
  `${APP}(?:'s| is| would be) (?:\\w+ )?(?:easier|better|safer|quicker)`,
  `${CLAUSE_START}(?:(?:or|maybe|how about) )?${APP}(?: or ${APP})?(?: instead| maybe)?\\?`,
  `@\\w{2,30} on ${APP}|(?:dm|follow|add|find) me on x`,
  '(?:get|move|take this|talk|chat|go) (?:\\w+ )?off (?:of )?(?:this|the) (?:app|site)',
  '(?:move|switch|talk|chat) (?:\\w+ )?(?:to|on) (?:another|a different) app',
  '(?:swap|exchange|trade) (?:socials|instas|snaps|handles)',
);

/** True for an @handle or a move to another app, in a lower-case text. Mentioning an app is neither. */
export const movesToAnotherApp = (text: string): boolean =>
  hasHandle(text) || MOVE.test(text) || isOffered(NAMED_MESSENGER, text);

const AT_NAME = /(?<![\w@])@([a-z_]\w{1,30})((?:\.[a-z]{2,20}){2})?/g;
/** Words after which "@" means "at". */
const LEADS_TO_A_PLACE = anyPhrase(
  `${oneOf(`i?'?m, am, r, are, b, be, was, were, we're, meet(?:ing)?(?: me| u| you| up)?, (?:c|see) (?:u|you|ya), wait(?:ing)?, now, still, here, there,
    already, dinner, lunch, drinks, coffee, party, shopping, gig, show, eat(?:ing)?, stay(?:ing)?, work(?:ing|s)?, arrived?, reach(?:ed)?, stuck, down, over, back, sale, good, bad,
    look(?:ing)?, (?:pick|drop) (?:me|u|you)(?: up| off)?, tonight, today, tmr, tomorrow, \\d[\\d.:]{0,4}(?:[ap]m)?`)} $`,
);
const REACH = 20;

/** True for an @handle in a lower-case text. "@home" and "meet @nandos" are text-speak for "at". */
function hasHandle(text: string): boolean {
  for (const { 1: name = '', 2: dottedParts, index } of text.matchAll(AT_NAME)) {
    if (dottedParts || /[_\d]/.test(name)) return true;
    const before = text.slice(Math.max(0, index - REACH), index);
    if (name.length > 2 && !isEverydayWord(name) && !LEADS_TO_A_PLACE.test(before)) return true;
  }
  return false;
}
