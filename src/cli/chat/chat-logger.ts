import { Writable } from 'node:stream';
import type { Settings } from '../../config.js';
import { createLogger, type Logger } from '../../logger.js';
import { printable, type Screen } from './screen.js';

/** Warnings and errors on standard error. `LOG_LEVEL=debug` shows everything. */
export function createChatLogger(settings: Settings, screen: Screen): Logger {
  const { isTTY } = process.stderr;
  const stream = new Writable({
    write(line, _encoding, done) {
      if (isTTY && process.stdout.isTTY) screen.endLine();
      process.stderr.write(printable(String(line)));
      done();
    },
  });
  const level = settings.LOG_LEVEL === 'info' ? 'warn' : settings.LOG_LEVEL;
  const log = createLogger({ ...settings, LOG_LEVEL: level }, Object.assign(stream, { isTTY }));
  return {
    ...log,
    warn(message, fields) {
      // How a call ended is already in the conversation, and a cancellation is the user's own doing.
      const isKnown = fields?.outcome !== undefined || fields?.code === 'cancelled';
      log[isKnown ? 'info' : 'warn'](message, fields);
    },
  };
}
