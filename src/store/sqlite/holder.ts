import { statSync } from 'node:fs';
import { hostname } from 'node:os';
import { sqlitePath } from '../../database-url.js';

/** A process that has a database file open. */
export interface Holder {
  host: string;
  pid: number;
  /** Tells a process from an earlier one with its id, as in a container that was restarted. */
  startedAt: number;
  /** Tells the file from a copy, whose locks nobody holds. */
  inode: number;
}

export function thisHolder(url: string): Holder {
  return {
    host: hostname(),
    pid: process.pid,
    startedAt: performance.timeOrigin,
    inode: statSync(sqlitePath(url)).ino,
  };
}

/**
 * Whether a lock's holder is known to be gone, which spares the wait for its lease. A wrong yes costs that
 * holder its turn, and repeats nothing.
 */
export function isGone(other: Holder, self: Holder): boolean {
  if (other.inode !== self.inode) return true;
  if (other.host !== self.host) return false;
  if (other.pid === self.pid) return other.startedAt !== self.startedAt;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(other.pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
