import { ASSISTANT_FLAG, type CliCommand } from './command.js';

const HELP = `
Each line is one message. Ctrl-C cancels the running turn, and Ctrl-D leaves.
From a pipe, the line after a call that needs approval answers it: y, or n.

Exit codes: 0 every message was answered, 1 one was not, 130 interrupted.

Example:
  tool-router chat --assistant ./assistant.ts
  echo "Is this safe to send: call me on 555-123-4567" | tool-router chat`;

export const chat: CliCommand = {
  define: (program) =>
    program
      .command('chat')
      .description('Talk to the assistant in the terminal, or through a pipe.')
      .option(...ASSISTANT_FLAG)
      .addHelpText('after', HELP),
  run: async (flags: { assistant?: string }) => (await import('./chat/run-chat.js')).runChat(flags),
};
