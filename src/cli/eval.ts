import { Option } from 'commander';
import { ASSISTANT_FLAG, type CliCommand } from './command.js';
import { CONCURRENCY_FLAG, numberFlag } from './number-flags.js';

export interface EvalFlags {
  assistant?: string;
  tools?: string;
  json?: boolean;
  minAccuracy?: number;
  save?: string;
  baseline?: string;
  concurrency: number;
}

export const evaluate: CliCommand = {
  define: (program) =>
    program
      .command('eval')
      .description('Score routing on case files. Only readOnly tools run.')
      .argument('<files...>', 'cases, as JSON Lines or a JSON array')
      .option(...ASSISTANT_FLAG)
      .addOption(
        new Option('--tools <file>', 'a JSON list of tools, in place of an assistant').conflicts('assistant'),
      )
      .option('--json', 'print the run as JSON')
      .option(
        '--min-accuracy <share>',
        'exit 1 if a smaller share of cases is right in tools, arguments and reply',
        numberFlag('a number from 0 to 1, such as 0.9', (value) => value <= 1),
      )
      .option('--save <file>', 'write the run as JSON, for --baseline')
      .option('--baseline <file>', 'exit 1 if a case is worse than in this saved run')
      .option(...CONCURRENCY_FLAG)
      .addHelpText(
        'after',
        '\nExample:\n  tool-router eval cases.jsonl --assistant ./assistant.ts --min-accuracy 0.9',
      ),
  run: async (files: string[], flags: EvalFlags) => (await import('./run-eval.js')).runEval(files, flags),
};
