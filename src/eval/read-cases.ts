import { SetupError } from '../errors.js';
import { parseJson, readText } from '../files/read-json-file.js';
import { isRecord, tryParseJson } from '../tools/json.js';
import { describeProblems, problemsOf } from '../tools/schema.js';
import { type Guards, unknownKeys, warningsOf } from '../tools/unknown-keys.js';
import { caseSchema, type EvalCase } from './eval-case.js';

/** A case may also carry its author's notes. */
const FIELDS = [
  ...caseSchema.keyof().options,
  'note',
  'notes',
  'comment',
  'description',
  'tags',
  'source',
  'text',
];
/** Without these a case would run, and test something else. */
const GUARDS: Guards = {
  history: /^((chat|message|conversation)history|(previous|prior|earlier)(messages|turns))$/,
  kind: undefined,
};

/** The cases of a JSON Lines or JSON file. Throws a `SetupError` that names the first bad one. */
export async function readCases(path: string): Promise<EvalCase[]> {
  const warned = new Set<string>();
  const cases = entriesOf(await readText(path), path).map(({ value, source }) => {
    const parsed = caseSchema.safeParse(value);
    const fault = (problem: string) => new SetupError(`${source}: ${problem}.`);
    if (!parsed.success) throw fault(describeProblems(problemsOf(parsed.error)));
    for (const warning of warningsOf(unknownKeys(value as object, FIELDS, GUARDS), fault)) {
      if (!warned.has(warning)) process.emitWarning(`${source}: ${warning}.`);
      warned.add(warning);
    }
    return { ...parsed.data, id: parsed.data.id ?? source, source };
  });
  if (cases.length === 0) throw new SetupError(`${path} has no cases.`);
  return cases;
}

function entriesOf(text: string, path: string): { value: unknown; source: string }[] {
  const isOneValue =
    text.trimStart().startsWith('[') || (/^\s*\{ *\n/.test(text) && isRecord(tryParseJson(text)));
  if (isOneValue) {
    return [parseJson(text, path)]
      .flat()
      .map((value, index) => ({ value, source: `${path} case ${index + 1}` }));
  }
  // `trim` also drops the byte-order mark of a file that was appended to another.
  return text
    .split('\n')
    .flatMap((line, index) =>
      line.trim()
        ? { value: parseJson(line.trim(), path, index + 1), source: `${path} line ${index + 1}` }
        : [],
    );
}
