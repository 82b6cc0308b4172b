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
