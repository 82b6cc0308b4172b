import { anyPhrase, isOffered, oneOf, skip, YOU } from './patterns.js';

const SERVICE =
  oneOf(`v[e3]nm[o0], ca[s$]h ?-?app, pay ?pa[l1], zelle, western union, money ?gram, revolut, monzo, apple ?(?:pay|cash), google pay,
  gpay, paytm, upi, payoneer, skrill, remitly, m-?pesa, gcash, interac, go ?fund ?me`);
const CRYPTO = oneOf(
  'crypto(?:currency)?, bitcoins?, btc, ethereum, eth, usdt, usdc, tether, dogecoin, solana, forex, binance',
);
const CARD = oneOf(
  'gift ?-?cards?, (?:itunes|steam|google play|amazon|apple|prepaid|razer|visa(?: gift)?) (?:cards?|vouchers?)',
);
const AMOUNT =
  oneOf(`[$£€¥₹] ?\\d[\\d,.]{0,12}k?, \\d[\\d,.]{0,12} ?(?:[$£€]|k\\b|dollars|bucks|quid|pounds|euros?|usd|grand|rupees),
  (?:hundred|thousand|twenty|fifty|few) (?:dollars|bucks|quid|pounds|euros), a few hundred, a (?:tenner|fiver|grand)`);
const MONEY = `(?:${AMOUNT}|money|cash|funds|payment|[$]{2,5}|(?:the|a) (?:small |little )?(?:fee|deposit|loan))`;
const BARE_AMOUNT = '\\d{2,6}(?= ?(?:[?!.,]|$|for |until |till |til |and |so |to |by |pl|today|now|asap))';
const BILL = oneOf(
  'rent, bills?, fees?, flight, (?:plane|air) ticket, visa, customs, surgery, tuition, debts?, medical \\w+, (?:phone )?credit, airtime, hospital \\w+, gas, fare',
);
/** Not the writer's own doing, as in "I send money home", nor a warning, as in "never send money". */
const ASKED = `(?:(?<=\\b(?:${YOU}|please|pls|plz|kindly) (?:to |can |could |just |need to |have to )?)|(?<!\\b${oneOf(
  "i, i'?ll, i'?m, i'd, we, he, she, they, who, people, m[ou]m, dad, never, not, don'?t, dun, won'?t, will?, gonna, gotta, going, ha(?:ve|d|s), did",
)} ${skip(4)}))`;

const NAMED_SERVICE = anyPhrase(SERVICE);
const PAYMENT = anyPhrase(
  `${SERVICE} (?:me|it|is (?:fine|ok|best|easiest)|works|only|link|account|acct|tag|handle|details|transfer)`,
  `(?:my|your|ur) ${SERVICE}(?! (?:history|feed|stocks?|shares|interview|job|was|got))`,
  `${SERVICE} ?(?:[:?]|(?:is )?[@$]\\w+|\\.me)`,
  `(?:via|by|through|thru|using|accept|take|${YOU} (?:have|got|use|do|on)) (?:an? )?${SERVICE}`,
  `(?:send|sent|pay|transfer|put|receive|donate|tip|chip in|\\d+) ${skip(6)}${SERVICE}`,
  `${SERVICE} ${skip(8)}(?:${MONEY}|pay|send|receive)`,
  `${ASKED}(?:send|(?<=if ${YOU} )sent|wire|transfer|(?<!to )deposit|e-?transfer) ${skip(3)}(?:${MONEY}|${CRYPTO}|${CARD}|0?\\.\\d+ ${CRYPTO})`,
  `${ASKED}(?:lend|loan|spot|front|give|pay|advance|sending|lending) me ${skip(3)}${MONEY}`,
  `${YOU} (?:still )?owe me ${skip(2)}${MONEY}|${ASKED}pay me(?= ?(?:$|[.!,?]|first|back|now|before|upfront))`,
  `${ASKED}(?:send|give|donate) (?:me )?(?:whatever|what|anything) ${YOU} can|(?:anything|every little|any amount) helps`,
  `(?:\\d{2,5}|${MONEY}|pay) (?:up ?front|in advance) ${skip(2)}(?:we|i)`,
  `(?:lend|loan|spot|send|wire|transfer|pay) me (?:like |just |about )?${BARE_AMOUNT}`,
  `(?:(?:can|could|may) i|need to|let me) borrow ${skip(3)}(?:${MONEY}|${BARE_AMOUNT})`,
  `all i need is ${skip(2)}${MONEY}`,
  `${YOU} spare ${skip(2)}${MONEY}`,
  `(?<!\\b(?:he|she|they|we|${YOU}|will|don'?t) )need ${skip(2)}${AMOUNT} (?:for|to|by|urgently|asap|today|now|more)`,
  `need ${skip(2)}${MONEY} (?:urgently|asap|from ${YOU}|(?:for|to pay) ${skip(2)}${BILL})`,
  `${MONEY} ${skip(8)}(?:can|could|will|would) ${YOU} (?:please )?(?:help|cover|send)`,
  `(?:${YOU}|please|pls|plz) ${skip(2)}(?:pay(?:ing)?|cover(?:ing)?|top up|help(?: me)?(?: out)? with) ${skip(1)}my ${skip(2)}${BILL}`,
  `(?:need|some) help (?:with|paying) ${skip(2)}(?:rent|bills?|fees?|debts?)`,
  `help me (?:out )?(?:financially|with ${skip(2)}${MONEY}|(?:pay|cover) ${skip(3)}${BILL})`,
  `(?:pay|cover|need|needs|send|is|there'?s) ${skip(3)}(?:customs|processing|release|clearance|verification|transfer) fees?`,
  `${ASKED}(?:buy|get|grab|purchase|pick up|need) (?:me )?(?!(?:her|him|them|my) )${skip(3)}${CARD}`,
  `${CARD} ${skip(4)}(?:codes?|numbers?|pin)`,
  `(?:${CARD}|${CRYPTO}) (?:(?:is|are|would be|will) (?:\\w+ )?(?:fine|ok|easi\\w+|best|do|work|accepted)|works?|only)`,
  `(?:i|we|i'd|i'll) (?:only |also |just |really )?(?:accept|take|need) ${skip(3)}(?:${CRYPTO}|${CARD}|a deposit)`,
  `(?:can|could) i (?:get|have) ${skip(1)}${MONEY}|${YOU} (?:could |can )?send (?:me )?a little something`,
  `(?:pay|paid|payment|accept) ${skip(2)}(?:in|with|by|via) (?:${CRYPTO}|${CARD}|wire)`,
  `(?:${CRYPTO}|wallet) (?:wallet|address)`,
  `(?:${YOU} (?:should|can|could|need to|must)|(?:teach|show|help) ${YOU}|let'?s|want to|wanna) ${skip(3)}(?:invest|trade|buy|earn|profit|put|make)\\w* ${skip(4)}${CRYPTO}`,
  `${ASKED}(?:invest|put) ${skip(2)}(?:${MONEY}|\\d{2,6}|savings) ${skip(4)}(?:${CRYPTO}|platform|fund)`,
  `${CRYPTO} (?:\\w+ )?(?:platform|opportunity|investment|signals)`,
  `invest ${skip(4)}with me|${ASKED}invest in ${skip(2)}${CRYPTO}`,
  'investment opportunity|guaranteed (?:\\S+ )?(?:returns?|profits?)|(?:double|triple) (?:your|ur) (?:money|investment)',
  '(?:wire|bank) transfer|wire (?:me|it)|(?:by|via|send a) money order|a wire (?:would|is|works)',
  '(?:your|ur) (?:bank|banking|card|credit card|debit card) (?:details|info|information|number|login|account)',
  '(?:to|into) (?:my|this) (?:bank account|wallet address)|my (?:bank details|account number|iban)|routing number|sort code|iban',
  `${ASKED}(?:send|wire|transfer|deposit|pay) ${skip(3)}(?:to|into) (?:my|this) (?:account|wallet|bank)`,
  '(?<![\\w$])\\$[a-z][a-z\\d_]{4,20}',
  '0x[a-f\\d]{40}|bc1[a-z\\d]{25,60}',
);

const PLEA = anyPhrase(
  `(?:(?:can|could|would|will) ${YOU}|${YOU} (?:could|can)|please|pls|plz) (?:please |maybe |possibly )?(?:help(?: me)?(?: out)?|chip in|contribute|(?:send|cover|spare|lend)(?: me)? (?:it|some|that|any|anything|something))(?: please| babe| dear)?(?= ?(?:$|[.,!?\\n]))`,
  `(?:i'?ll|i will|promise to) (?:repay ${YOU}|pay (?:${YOU}|it) back)`,
);
const NEED = anyPhrase(
  MONEY,
  'rent|bills|fees?|broke|loan|debt|(?:card|account) (?:is |was |got )?(?:frozen|blocked|declined)',
);
const PITCH = anyPhrase(
  `(?:make|earn) ${skip(2)}(?:money|profits?|a fortune)|get rich|(?:teach|show) ${YOU}|returns|join me|get ${YOU} (?:in|started)|send it to me`,
);
const COIN = anyPhrase(CRYPTO);

/** True when a lower-case text asks for money or points to a way to pay. Talk about money is neither. */
export const pointsToPayment = (text: string): boolean =>
  PAYMENT.test(text) ||
  isOffered(NAMED_SERVICE, text) ||
  (PLEA.test(text) && NEED.test(text)) ||
  (COIN.test(text) && PITCH.test(text));
