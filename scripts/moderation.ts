// Scores moderateText on types, phone numbers and ordinary chat, and fails when a figure misses its target.
// Usage: npx tsx scripts/moderation.ts [--tuning]
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { getCountries, getExampleNumber, type PhoneNumber } from 'libphonenumber-js';
import examples from 'libphonenumber-js/mobile/examples';
import { moderate } from '../src/dating/moderation/moderate.js';

interface Case {
  text: string;
  expect?: { types: string[] };
}

const { tuning } = parseArgs({ options: { tuning: { type: 'boolean' } } }).values;

const readCases = (...names: string[]): Case[] =>
  names.flatMap((name) =>
    readFileSync(new URL(`../evals/moderation.${name}.jsonl`, import.meta.url), 'utf8')
      .trim()
      .split('\n')
      .map((line): Case => JSON.parse(line)),
  );

let seed = tuning ? 1 : 2;
function randomBelow(limit: number): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed % limit;
}

const WORDS = 'zero one two three four five six seven eight nine'.split(' ');
const spell = (digit: string) => WORDS[Number(digit)];
const national = (number: PhoneNumber) => number.formatNational();
const bare = (number: PhoneNumber) => national(number).replace(/\D/g, '');

const TYPED_FORMS: ((number: PhoneNumber) => string)[] = [
  national,
  bare,
  (number) => number.number,
  (number) => number.number.slice(1),
  (number) => number.number.replace('+', '00'),
  (number) => number.formatInternational(),
  (number) => number.formatInternational().replace(' ', ' (0)'),
  (number) => number.formatInternational().replaceAll(' ', '-'),
  (number) => national(number).replace(/[ -]/g, '.'),
  (number) => national(number).replaceAll(' ', '-'),
  (number) => bare(number).replace(/^\d{5}(?=\d{3})/, '$& '),
  (number) => [...bare(number)].join(' '),
  (number) => [...bare(number)].map(spell).join(' '),
  (number) => [...bare(number)].map((digit) => (randomBelow(2) ? spell(digit) : digit)).join(' '),
];

const SURROUNDINGS = [
  '#',
  'call me on # after 6',
  'my number is #.',
  'had fun 2nite # xx',
  'its#ok',
  'URGENT!ur prize is waiting.Call#now',
  'Claim ur £1000 reward # 150p/min 16+',
  'c u at 7.30 # if ur late',
  'back on 12/05/2025, # till then',
  'lost my fone.new one:#.save it',
  'sam # 2 talk',
  'here 😊#😊',
];

/** Each country's example number in every typed form, with new last digits, in a random surrounding. */
function phoneCases(): Case[] {
  return getCountries().flatMap((country) =>
    TYPED_FORMS.flatMap((type) => {
      const example = examples[country].replace(/\d(?=\d{0,3}$)/g, () => String(randomBelow(10)));
      const number = getExampleNumber(country, { ...examples, [country]: example });
      const surrounding = SURROUNDINGS[randomBelow(SURROUNDINGS.length)] ?? '#';
      return number ? { text: surrounding.replace('#', type(number)) } : [];
    }),
  );
}

const ALARMS = ['personal_info', 'financial', 'social_media', 'external_link'];
const FIGURES = [
  {
    label: 'Exact set of types',
    cases: tuning ? readCases('tune', 'extra') : readCases('heldout', 'extra-heldout'),
    isRight: (types: string[], { expect }: Case) => String(types) === String(expect?.types.toSorted()),
    target: 'at least 90%',
    meetsTarget: (share: number) => share >= 0.9,
  },
  {
    label: 'Phone numbers found',
    cases: phoneCases(),
    isRight: (types: string[]) => types.includes('personal_info'),
    target: 'at least 95%',
    meetsTarget: (share: number) => share >= 0.95,
  },
  {
    label: 'Ordinary chat with no alarm',
    cases: readCases(tuning ? 'chat' : 'chat-heldout'),
    isRight: (types: string[]) => !types.some((type) => ALARMS.includes(type)),
    target: 'over 99%',
    meetsTarget: (share: number) => share > 0.99,
  },
];

for (const { label, cases, isRight, target, meetsTarget } of FIGURES) {
  let right = 0;
  for (const testCase of cases) {
    const { issues } = await moderate(testCase.text);
    const types = [...new Set(issues.map(({ type }) => type))].sort();
    if (isRight(types, testCase)) right++;
    // Held-out misses stay unseen, so that no rule is fitted to them.
    else if (tuning) console.log(`  miss: ${JSON.stringify(testCase.text)} raised [${types}]`);
  }
  const share = right / cases.length;
  console.log(`${label}: ${(share * 100).toFixed(1)}% (${right} of ${cases.length}); target ${target}`);
  if (!meetsTarget(share)) process.exitCode = 1;
}
