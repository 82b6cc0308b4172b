import { describeUsage } from '../batch/run-rows.js';
import type { Comparison } from './baseline.js';
import type { CaseResult } from './run-cases.js';
import { show } from './score-calls.js';
import type { EvalRun } from './summarise.js';

const CONFUSIONS_SHOWN = 10;

export const percent = (share: number | null): string =>
  share === null ? '-' : `${(100 * share).toFixed(1)}%`;

/** A run for a person to read. The totals come last, where a terminal leaves them in view. */
export function formatReport(run: EvalRun, comparison?: Comparison): string {
  const misses = run.cases.filter(({ passed }) => !passed).flatMap(describeMiss);
  const tools = run.tools.map(({ name, expected, called, precision, recall }) => [
    name,
    ...[expected, called].map(String),
    ...[precision, recall].map(percent),
  ]);
  const confusions = run.confusions
    .slice(0, CONFUSIONS_SHOWN)
    .map(({ expected, got, count }) => [`  ${expected ?? 'no tool'} -> ${got ?? 'no tool'}`, String(count)]);
  const sections = [
    misses.length > 0 && ['Misses', ...misses],
    tools.length > 0 && table([['Tool', 'Expected', 'Called', 'Precision', 'Recall'], ...tools]),
    confusions.length > 0 && ['Most confused (expected -> got)', ...table(confusions)],
    totalsOf(run),
    comparison && describeComparison(comparison),
  ];
  // Cases and models supply some of this text, and it must not act on the terminal.
  const plain = (line: string) => line.replace(/\p{Cc}/gu, ' ');
  return sections.flatMap((lines) => (lines ? lines.map(plain).join('\n') : [])).join('\n\n');
}

function describeMiss({ id, message, problems, error }: CaseResult): string[] {
  const reasons = error ? [...problems, `error: ${error}`] : problems;
  return [`  ${id}: ${show(message)}`, ...reasons.map((reason) => `    ${reason}`)];
}

function totalsOf(run: EvalRun): string[] {
  const { p50, p95, max } = run.latencyMs;
  const routers = run.routedBy.map(({ name, cases, passed }) => `${name} ${cases} (${passed} passed)`);
  return [
    `Routed by: ${routers.join(', ')}`,
    `Latency: median ${p50} ms, 95th percentile ${p95} ms, slowest ${max} ms`,
    describeUsage(run.usage),
    `Right tools: ${percent(run.toolAccuracy)}`,
    `Right tools and arguments: ${percent(run.argumentAccuracy)}`,
    `Accuracy: ${percent(run.accuracy)} (${run.passed} of ${run.total} cases right in tools, arguments and reply)`,
  ];
}

function describeComparison({ compared, regressed, improved }: Comparison): string[] {
  return [
    `Against the baseline: ${compared} compared, ${regressed.length} worse, ${improved.length} better`,
    ...regressed.map((id) => `  worse: ${id}`),
  ];
}

export function table(rows: string[][]): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  const pad = (cell: string, column: number) =>
    cell[column === 0 ? 'padEnd' : 'padStart'](widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join('  '));
}
