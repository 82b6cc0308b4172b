import { percent, table } from '../eval/format-report.js';
import type { Figures, LearningReport, Obstacle, Saving } from '../router/learning/report.js';

const OBSTACLES: Record<Obstacle, string> = {
  not_read_only: 'not readOnly',
  needs_approval: 'needsApproval',
  needs_model: 'needsModel',
  no_render: 'no render',
  model_goes_on: 'the model goes on',
  tool_changed: 'tool changed',
  too_little_evidence: 'too little evidence',
};

const savingOf = ({ modelCalls, usd }: Saving) => `${modelCalls}${usd ? ` ($${usd.toFixed(2)})` : ''}`;

function rowOf(name: string, { examples, agreement, fastPath, prefetch, saved, savable }: Figures): string[] {
  return [
    name,
    String(examples),
    agreement.total > 0 ? `${percent(agreement.share)} of ${agreement.total}` : '-',
    percent(agreement.lowerBound),
    ...[fastPath, prefetch].map(({ share, obstacle }) => (obstacle ? OBSTACLES[obstacle] : percent(share))),
    savingOf(saved),
    savingOf(savable),
  ];
}

/** The report for a person to read. The totals come last, where a terminal leaves them in view. */
export function formatLearning(report: LearningReport): string {
  const { version, trainedAt, lastTraining, turns, tools, total, fastPath, prefetch } = report;
  if (version === null)
    return 'There is nothing to learn from yet: no stored turn was routed by a model, and no file was given.';
  const state = ({ setting, withdrawn }: LearningReport['prefetch']) =>
    `${setting}${withdrawn ? ', withdrawn because its agreement fell' : ''}`;
  const heads = ['Tool', 'Examples', 'Agreement', 'Lower bound', 'Fast path', 'Prefetch', 'Saved', 'Savable'];
  return [
    ...table([heads, ...tools.map((tool) => rowOf(tool.tool, tool)), rowOf('All turns', total)]),
    '',
    'Fast path and Prefetch are the shares of turns that each could take.',
    `Saved is model calls in the last ${report.days} days, and Savable is model calls per 1,000 turns.`,
    `FAST_PATH is ${state(fastPath)}. PREFETCH is ${state(prefetch)}.`,
    `Read ${turns.stored} stored turns and ${turns.labelled} from files, and tested on ${turns.heldOut} that training did not see.`,
    lastTraining?.outcome === 'kept'
      ? `The new result did worse, so version ${version}, trained at ${trainedAt}, stays in use.`
      : `Version ${version}, trained at ${trainedAt}, is in use.`,
  ].join('\n');
}
