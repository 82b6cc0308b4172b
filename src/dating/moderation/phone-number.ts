import { hasOtherShape, withoutMarkedFigures } from './other-figures.js';
import { anyPhrase, oneOf } from './patterns.js';
import { spellInDigits } from './spelled-digits.js';

const RUN = /\+?\(?\d(?:[ \n()[\]./_*~•·|\p{Extended_Pictographic}-]{0,4}\d|(?<!\d\d), ?\d(?!\d))*/gu;
/** The text-speak at either end of "4 150000 2 start". */
const TO_OR_FOR = /^[24] (?=\d{4})|(?<=\d{4}) [24]$/g;
const JOINER = '(?:, ?| ?x ?|,? (?:and then|and|then) )';
/** "555, 867, 0142" and "555 then 867 then 0142", but not the round "100, 200 and 1500". */
const DICTATED = new RegExp(`(?<!\\d)\\d{3}(?<!00)${JOINER}\\d{3}(?<!00)${JOINER}\\d{4}(?!\\d)`);

const CALL = oneOf(
  'call, txt, text, ring, dial, phone, tel, cell, mobile, mob, sms, whats ?app, hmu, reach, contact',
);
const MY_NUMBER = '(?:my|her|his|new) (?:number|num|no|nr|#|digits)';
const CUE = anyPhrase(CALL, MY_NUMBER, 'n[uú]mero|nummer|tel[eé]fono|appelle|ll[aá]mame');
const DIRECT_CUE = anyPhrase(`(?:${CALL}(?: me)?(?: on)?|${MY_NUMBER})(?: is|'s|:)? ?$`);
const LEADS_TO_A_TIME = /\b(?:between|btw|from|around|about|abt|after|before|b4|by|in|since|costs?|for|or) $/;
const LABEL = anyPhrase(
  `${oneOf(`order, tracking, ticket, booking, confirmation, ref, reference, invoice, serial, isbn, flight, account, acct, a/c, acc,
    routing, score, scored, population, (?<!area |country )code, (?<!in )case, id, sku, lottery, lotto, pi, ip, version, zip, costs?, salary, matric,
    roll, pnr, policy, passport, licen[cs]e, password, pin, otp, barcode, mileage, parcel, receipt, membership, model`)}(?: (?:numbers?|nos?|num|id))?(?: (?:is|was|of|are|were))?[:. #]{0,3}[a-z]{0,3}$`,
);
const RESULTS = /\b(?:got|marks|scores|results|shot|sizes|numbers|nos)(?: (?:are|were))?:? $/;
const CUE_REACH = 32;
const FULL_NUMBER = /^\(?0[1-9](?:\D{0,2}\d){8,9}$/;

/** True when a lower-case, normalised text holds a phone number of any country, however it is typed. */
export function hasPhoneNumber(text: string): boolean {
  const figures = withoutMarkedFigures(spellInDigits(text));
  if (DICTATED.test(figures)) return true;
  for (const { 0: run, index } of figures.matchAll(RUN)) {
    const before = figures.slice(Math.max(0, index - CUE_REACH), index);
    if (isPhoneNumber(run.replace(TO_OR_FOR, ''), before)) return true;
  }
  return false;
}

// Nearly any seven digits are a valid number in some country, so this asks what else they could be.
function isPhoneNumber(run: string, before: string): boolean {
  const { length } = run.replace(/\D/g, '');
  if (length < 5) return false;
  // Small countries have numbers of five or six digits.
  if (length < 7) return DIRECT_CUE.test(before) && !/[./]/.test(run) && !hasOtherShape(run);
  if (length > 40) return /(?<!\d)\d{9,15}(?!\d)/.test(run);
  if (run.startsWith('+')) return true;
  if (DIRECT_CUE.test(before) && !/^\d\d?\.\d\d[ /-]/.test(run)) return true;
  if (LABEL.test(before)) return FULL_NUMBER.test(run);
  if (RESULTS.test(before) && /^[1-9]\d{0,2}(?: [1-9]\d{0,2}){3,}$/.test(run)) return false;
  if (hasOtherShape(run)) return /^\d{3}-\d{4}$|^\d+$/.test(run) && isCued(before);
  // Too long for one number: it has a neighbour, unless it is one block, as a barcode is.
  return length <= 15 || /^0|\D/.test(run) || isCued(before);
}

const isCued = (before: string) => CUE.test(before) && !LEADS_TO_A_TIME.test(before);
