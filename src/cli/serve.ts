import { ASSISTANT_FLAG, type CliCommand } from './command.js';

export const serve: CliCommand = {
  define: (program) =>
    program
      .command('serve')
      .description('Serve the HTTP API and the web console.')
      .option(...ASSISTANT_FLAG)
      .option('--port <number>', 'the port to listen on (default: PORT, else 3000)')
      .addHelpText('after', '\nExample:\n  tool-router serve --assistant ./assistant.ts --port 8080'),
  run: async (flags: { assistant?: string; port?: string }) =>
    (await import('./run-server.js')).runServer(flags),
};
