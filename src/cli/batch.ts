import { ASSISTANT_FLAG, type CliCommand } from './command.js';
import { CONCURRENCY_FLAG, numberFlag } from './number-flags.js';

export interface BatchFlags {
  tool: string;
  out: string;
  assistant?: string;
  concurrency: number;
  rate?: number;
  approve?: boolean;
  retryFailed?: boolean;
}

export const batch: CliCommand = {
  define: (program) =>
    program
      .command('batch')
      .description('Run one tool over the rows of a file. The same command resumes a run that was stopped.')
      .argument('<file>', "JSON Lines or CSV: each row holds the tool's arguments")
      .requiredOption('--tool <name>', 'the tool to run')
      .requiredOption('--out <file>', 'where results go: a .csv, .tsv or .jsonl file')
      .option(...ASSISTANT_FLAG)
      .option(...CONCURRENCY_FLAG)
      .option(
        '--rate <per-minute>',
        'start at most this many rows a minute',
        numberFlag('a number above 0', (value) => value > 0),
      )
      .option('--approve', 'approve every call of a tool that needs approval')
      .option('--retry-failed', 'run failed rows again, unless a side effect had started')
      .addHelpText(
        'after',
        '\nExample:\n  tool-router batch messages.csv --tool moderateText --out results.csv',
      ),
  run: async (file: string, flags: BatchFlags) => (await import('./run-batch.js')).runBatch(file, flags),
};
