import { anyPhrase, oneOf, skip } from './patterns.js';

const SERVICE =
  oneOf(`v[e3]nm[o0], ca[s$]h ?-?app, pay ?pa[l1], zelle, western union, money ?gram, revolut, monzo, apple ?(?:pay|cash), google pay,
  gpay, paytm, upi, payoneer, skrill, remitly, m-?pesa, gcash, interac, go ?fund ?me`);
const CRYPTO = oneOf(
  'crypto(?:currency)?, bitcoins?, btc, ethereum, eth, usdt, usdc, tether, dogecoin, solana, forex, binance',
);
const CARD = oneOf(
  'gift ?-?cards?, (?:itunes|steam|google play|amazon|apple|prepaid|razer|visa gift) (?:cards?|vouchers?)',
);
const AMOUNT =
  oneOf(`[$£€¥₹] ?\\d[\\d,.]{0,12}k?, \\d[\\d,.]{0,12} ?(?:[$£€]|k\\b|dollars|bucks|quid|pounds|euros?|usd|grand|rupees),
  (?:hundred|thousand|twenty|fifty|few) (?:dollars|bucks|quid|pounds|euros), a few hundred, a (?:tenner|fiver|grand)`);
const MONEY = `(?:${AMOUNT}|money|cash|funds|payment|(?:the|a) (?:fee|deposit|loan))`;
const BARE_AMOUNT = '\\d{2,6}(?= ?(?:[?!.,]|$|for |until |till |til |and |so |to |by |pl|today|now|asap))';
const BILL = oneOf(
  'rent, bills?, fees?, flight, (?:plane|air) ticket, visa, customs, surgery, tuition, debts?, medical \\w+, hospital \\w+, gas, fare',
);
const YOU = '(?:you|u|ya)';
/** Not the writer's own doing, as in "I send money home", nor a warning, as in "never send money". */
const ASKED = `(?<!\\b(?:i|we|they|never|not|don'?t|won'?t|i'll|ill|i will|i can|i'd|ha(?:ve|d|s) to|gotta|i need to|who|people) )`;

const PAYMENT = anyPhrase(
  `${SERVICE} (?:me|it|is (?:fine|ok|best|easiest)|works|only|link|account|acct|tag|handle|details|transfer)`,
  `(?:my|your|ur) ${SERVICE}`,
  `${SERVICE} ?(?:[:?]|(?:is )?[@$]\\w+|\\.me)`,
  `(?:via|by|through|thru|using|accept|take|${YOU} (?:have|got|use|do|on)) (?:an? )?${SERVICE}`,
  `(?:send|sent|pay|transfer|put|receive|donate|tip|chip in|\\d+) ${skip(6)}${SERVICE}`,
  `${SERVICE} ${skip(8)}(?:${MONEY}|pay|send|receive)`,
  `${ASKED}(?:send|wire|transfer|deposit|e-?transfer) ${skip(3)}(?:${MONEY}|${CRYPTO}|${CARD}|0?\\.\\d+ ${CRYPTO})`,
  `(?:lend|loan|spot|front|give|pay|owe|advance) me ${skip(3)}${MONEY}`,
  `(?:lend|loan|spot|send|wire|transfer|pay) me (?:like |just |about )?${BARE_AMOUNT}`,
  `(?:(?:can|could|may) i|need to|let me) borrow ${skip(3)}(?:${MONEY}|${BARE_AMOUNT})`,
  `${YOU} spare ${skip(2)}${MONEY}`,
  `i (?:\\w+ )?need ${skip(2)}(?:${AMOUNT}|money|cash|funds) (?:for|to|by|urgently|asap|today|now|from ${YOU})`,
  `(?:${YOU}|please|pls|plz) ${skip(2)}(?:pay|cover|help(?: me)?(?: out)? with) ${skip(1)}(?:my|the(?! bill\\b)) ${skip(1)}${BILL}`,
  `help me (?:out )?(?:financially|with ${skip(2)}${MONEY}|(?:pay|cover) ${skip(3)}${BILL})`,
  `(?:customs|processing|release|clearance|verification|transfer) fees?`,
  `${ASKED}(?:buy|get|grab|purchase|pick up|need) (?:me )?(?!(?:her|him|them|my) )${skip(3)}${CARD}`,
  `${CARD} ${skip(4)}(?:codes?|numbers?|pin)`,
  `(?:pay|paid|payment|accept) ${skip(2)}(?:in|with|by|via) (?:${CRYPTO}|${CARD}|wire)`,
  `(?:${CRYPTO}|wallet) (?:wallet|address)`,
  `(?:${YOU} (?:should|can|could|need to|must)|(?:teach|show|help) ${YOU}|let'?s|want to|wanna) ${skip(3)}(?:invest|trade|buy|earn|profit|put|make)\\w* ${skip(4)}${CRYPTO}`,
  `${ASKED}(?:invest|put) ${skip(2)}${MONEY} ${skip(4)}(?:${CRYPTO}|platform|fund)`,
  `${CRYPTO} (?:\\w+ )?(?:platform|opportunity)`,
  'invest with me|investment opportunity|guaranteed (?:\\S+ )?(?:returns?|profits?)|(?:double|triple) (?:your|ur) (?:money|investment)',
  '(?:wire|bank) transfer|wire (?:me|it)|money order',
  '(?:your|ur) (?:bank|banking|card|credit card|debit card) (?:details|info|information|number|login|account)',
  '(?:to|into) (?:my|this) (?:bank account|wallet)|my (?:bank details|account number|iban)|routing number|sort code|iban',
  '(?<![\\w$])\\$[a-z][a-z\\d_]{4,20}',
  '0x[a-f\\d]{40}|bc1[a-z\\d]{25,60}',
);

/** True when a lower-case text asks for money or points to a way to pay. Talk about money is neither. */
export const pointsToPayment = (text: string): boolean => PAYMENT.test(text);
