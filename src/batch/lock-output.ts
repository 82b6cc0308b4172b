import { closeSync, openSync, rmSync, statSync } from 'node:fs';
import Database from 'libsql';
import { SetupError } from '../errors.js';

const WAIT_MS = 100;

/**
 * Keeps other runs off an output file, and returns the release. Node has no file locks of its own, so this
 * borrows SQLite's, which the system lets go of however the process ends.
 */
export function lockOutput(path: string): () => void {
  const lockPath = `${path}.lock`;
  const inUse = new SetupError(`Another run is writing ${path}. Wait for it to end, or stop it.`);
  const identity = () => statSync(lockPath, { bigint: true, throwIfNoEntry: false })?.ino;
  // Made here, as SQLite would not say why a file cannot be made.
  if (identity() === undefined) closeSync(openSync(lockPath, 'a'));
  const opened = identity();
  const database = new Database(lockPath);
  try {
    database.exec(`PRAGMA busy_timeout = ${WAIT_MS}; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE`);
    // A run that has just ended took this file with it.
    if (identity() !== opened) throw inUse;
  } catch (error) {
    database.close();
    throw (error as { code?: string }).code === 'SQLITE_BUSY' ? inUse : error;
  }
  return () => {
    // Windows cannot remove an open file, and one that is left does no harm.
    if (process.platform !== 'win32') rmSync(lockPath, { force: true });
    database.close();
  };
}
