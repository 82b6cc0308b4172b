import { isRecord } from '../tools/json.js';
import { isFreeForm } from './arguments/fill-arguments.js';
import { type Slot, type Values, valuesOf } from './arguments/slots.js';
import { wordSet } from './language/english.js';
import { hasWord } from './language/tokens.js';
import { type Skill, stemsOf } from './skill.js';
import { missingFrom, type Step } from './step.js';
import type { PastCall } from './turns.js';

/** Words that ask for what went into a call rather than what came out. */
export const ORIGINAL = wordSet('current original old existing separately');

const OUTPUT_STEMS = new Set(stemsOf('text result output content value'));
const MAX_FIELDS = 200;

export const sharesName = (a: Slot, b: Slot): boolean =>
  a.key === b.key || (a.kind === b.kind && [...a.labels].some((label) => b.labels.has(label)));

/** A value that another request gave, for this slot. With `isPointedAt` ("check it"), any one text will do. */
export function borrow(slot: Slot, from: Pick<Step, 'skill' | 'values'>, isPointedAt: boolean): unknown {
  const given = from.skill.slots.filter((other) => other.isList === slot.isList && other.key in from.values);
  const alike = (other: Slot) => isPointedAt && other.required && other.kind === slot.kind;
  // Two texts can be named alike and be different people's, so a name counts only for a tool's first slot.
  const source =
    given.find(({ key }) => key === slot.key) ??
    given.find((other) => sharesName(slot, other)) ??
    given.find(alike);
  return source && from.values[source.key];
}

/** A step's values, with the gaps filled from what an earlier call gave or, failing that, took. */
export function carryOver(step: Step, call: PastCall, source: Skill, isPointedAt: boolean): Values {
  const values = { ...step.values };
  const taken = { skill: source, values: valuesOf(source.slots, call.arguments) };
  const result = call.outcome.ok && !hasWord(step.tokens, ORIGINAL) ? call.outcome.result : undefined;
  for (const slot of missingFrom(step)) {
    const borrowed = borrow(slot, taken, isPointedAt);
    const given = isPointedAt || borrowed !== undefined ? pickOutput(slot, result, step, taken) : undefined;
    const value = slot.kind === 'text' ? (given ?? borrowed) : (borrowed ?? given);
    // One text is never both sides of a comparison.
    if (value !== undefined && !Object.values(values).includes(value)) values[slot.key] = value;
  }
  return values;
}

/** The part of a result that a slot can take: one named like the slot, or the text that the tool made. */
function pickOutput(
  slot: Slot,
  result: unknown,
  step: Step,
  source: Pick<Step, 'skill' | 'values'>,
): unknown {
  if (typeof result === 'string') return slot.kind === 'text' || slot.kind === 'query' ? result : undefined;
  const fields = fieldsOf(result);
  if (slot.kind !== 'text') {
    const isNamed = (name: string) =>
      name === slot.path.at(-1) ||
      name === slot.kind ||
      (slot.kind !== 'id' && stemsOf(name).some((stem) => slot.labels.has(stem)));
    const value = fields.find(([name, field]) => isNamed(name) && typeof field !== 'object')?.[1];
    if (value === undefined || (slot.kind === 'number' && !Number.isFinite(Number(value)))) return undefined;
    return slot.kind === 'number'
      ? Number(value)
      : isFreeForm(slot) || slot.kind === 'id'
        ? String(value)
        : value;
  }

  const mentioned = new Set(step.tokens.map(({ stem }) => stem));
  const texts = fields.flatMap(([name, value]) => {
    const isLines =
      Array.isArray(value) && value.length > 0 && value.every((line) => typeof line === 'string');
    const text = isLines ? value.join('\n') : value;
    if (typeof text !== 'string' || !text.includes(' ') || Object.values(source.values).includes(text))
      return [];
    const sets = [mentioned, slot.labels, source.skill.nameStems, OUTPUT_STEMS];
    const fit = sets.filter((set) => stemsOf(name).some((stem) => set.has(stem))).length;
    const isSubject = source.skill.slots.some(({ labels }) => stemsOf(name).some((stem) => labels.has(stem)));
    return fit > 0 || isSubject ? { text, fit } : [];
  });
  return texts.sort((a, b) => b.fit - a.fit || b.text.length - a.text.length)[0]?.text;
}

/** Named values, the shallowest first. Of a list of records, the first stands for all. */
function fieldsOf(result: unknown): [string, unknown][] {
  const fields: [string, unknown][] = [['result', result]];
  for (let at = 0; at < fields.length && at < MAX_FIELDS; at++) {
    const value = fields[at]?.[1];
    const record = Array.isArray(value) ? value[0] : value;
    if (isRecord(record)) fields.push(...Object.entries(record).slice(0, MAX_FIELDS));
  }
  return fields;
}
