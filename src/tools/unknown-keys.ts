import { isNearMiss, plainKey } from './near-miss.js';

/** Something that would be ignored. A grave one is refused; of any other it is enough to warn. */
export interface Doubt {
  message: string;
  isGrave: boolean;
}

/** Fields that must not be lost to a misspelling, each with the `plainKey` of what others call it. */
export type Guards = Readonly<Record<string, RegExp | undefined>>;

/** The guards that a tool and an MCP server's entry share. */
export const TOOL_GUARDS = {
  needsApproval:
    /^(is|(needs?|requires?d?|must|ask|with)(for)?)?(user|human|manual)?(approv(e|als?)|confirm(ation)?|consent)(required|needed|mode|policy)?$|^humanin(the)?loop$/,
  needsModel: /^((needs?|requires?)(model|llm)|(model|llm)(only|required))$/,
  tiers: /^(allowed|requires?d?|min(imum)?|user|only)?tiers?$/,
  rateLimit: /^(ratelimit.*|throttle|(max)?(calls|requests)per(second|minute|hour|day))$/,
} satisfies Guards;

/** By custom, such a key is private to whoever wrote it. */
export const PRIVATE = /^([_$#]|x-|\/\/)/;
/** A guard that is switched off is not missed. */
const OFF: unknown[] = [undefined, null, false, 'never'];

/** A doubt for each key of `given` that is not `known`. It is grave when it stands in the place of a guard. */
export function unknownKeys(given: object, known: readonly string[], guards: Guards = {}): Doubt[] {
  return Object.entries(given).flatMap(([key, value]) => {
    if (known.includes(key) || value === undefined || PRIVATE.test(key)) return [];
    const guard = guardMeantBy(key, guards);
    if (guard && !OFF.includes(value) && Reflect.get(given, guard) === undefined) {
      return { message: `${key}: write this field as ${guard}`, isGrave: true };
    }
    const meant = guard ?? known.find((name) => isNearMiss(key, name) || name === `${key}Ms`);
    const hint = meant ? ` (the field is ${meant})` : '';
    return { message: `${key} is not a known field, and is ignored${hint}`, isGrave: false };
  });
}

/** For an object that holds tools: a doubt for each guard on it, where it would guard none of them. */
export function misplacedGuards(given: object, place: string): Doubt[] {
  return Object.entries(given).flatMap(([key, value]) => {
    const guard = OFF.includes(value) ? undefined : guardMeantBy(key, TOOL_GUARDS);
    return guard ? { message: `${key} guards nothing here: set ${guard} on ${place}`, isGrave: true } : [];
  });
}

/** Other frameworks' checks on input and output, which nothing here would run. */
export function guardrails(given: object): Doubt[] {
  return Object.entries(given).flatMap(([key, value]) =>
    /guardrails?$/i.test(key) && [value].flat().some((rail) => rail instanceof Object)
      ? {
          message: `${key} is not supported, and would guard nothing: make the check in the assistant's hooks`,
          isGrave: true,
        }
      : [],
  );
}

function guardMeantBy(key: string, guards: Guards): string | undefined {
  return Object.keys(guards).find((name) => isNearMiss(key, name) || guards[name]?.test(plainKey(key)));
}

/** Throws for the first grave doubt, and gives the messages of the rest. */
export function warningsOf(doubts: readonly Doubt[], fault: (message: string) => Error): string[] {
  const grave = doubts.find(({ isGrave }) => isGrave);
  if (grave) throw fault(grave.message);
  return doubts.map(({ message }) => message);
}

export function prefixed(prefix: string, doubts: readonly Doubt[]): Doubt[] {
  return doubts.map((doubt) => ({ ...doubt, message: prefix + doubt.message }));
}
