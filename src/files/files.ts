import { stat } from 'node:fs/promises';
import { messageOf, SetupError } from '../errors.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is a file',
  EEXIST: 'part of its path is a file',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
};

/** A failure of the file system as one line for the operator. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): SetupError {
  if (error instanceof SetupError) return error;
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new SetupError(`Cannot ${action} ${path}: ${cause}.`);
}

/** Whether two paths lead to one existing file, through whatever links. */
export async function isSameFile(...paths: [string, string]): Promise<boolean> {
  const [a, b] = await Promise.all(paths.map((path) => stat(path, { bigint: true }).catch(() => undefined)));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}
