import { isDeepStrictEqual } from 'node:util';
import { type CallEnd, refused, UNKNOWN_OUTCOME } from '../gate/call-end.js';
import { type CallState, callsOf, type Transcript } from '../history/transcript.js';
import { digest } from '../ids.js';

const DUPLICATE = refused(
  'duplicate',
  'The same call stands earlier in this reply, so this one did not run. If it is meant to happen twice, ask for it again.',
);
const NOT_REPEATED = refused(
  'interrupted',
  `The same call was started earlier and was not repeated. ${UNKNOWN_OUTCOME}`,
);

/** After these a side effect may well have happened, however sure the model is that it should try again. */
const DOUBTFUL = new Set<string | undefined>(['timeout', 'interrupted', 'invalid_result']);

/** Refuses a side effect that repeats another, or else notes it for those that follow. `args` are the handler's. */
export function refuseRepeat(call: CallState, args: unknown, transcript: Transcript): CallEnd | undefined {
  const { name, round, arguments: given } = call.record;
  const fingerprint = fingerprintOf(args);
  const twins = callsOf(transcript).filter(
    (other) =>
      other !== call &&
      other.record.name === name &&
      ((fingerprint && fingerprint === other.fingerprint) ||
        isDeepStrictEqual(given, other.record.arguments)),
  );
  if (twins.some((twin) => twin.record.round === round && twin.fingerprint !== undefined)) return DUPLICATE;
  if (twins.some((twin) => twin.ran && DOUBTFUL.has(twin.record.error?.code))) return NOT_REPEATED;
  call.fingerprint = fingerprint;
  return undefined;
}

/** Alike for arguments that differ only in what their schema fills in or drops. Empty if they cannot be compared. */
function fingerprintOf(args: unknown): string {
  try {
    return digest(JSON.stringify(args, inOrder));
  } catch {
    return '';
  }
}

function inOrder(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return value.toString();
  if (typeof value === 'function') throw new TypeError('A function has no JSON form.');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  if (Object.getPrototypeOf(value) !== Object.prototype)
    throw new TypeError('JSON may not show all of an instance.');
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
