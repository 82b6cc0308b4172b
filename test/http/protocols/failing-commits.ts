import { onTestFinished, vi } from 'vitest';
import { RequestError } from '../../../src/errors.js';
import { Journal } from '../../../src/router/journal.js';

/** For the rest of the test, the database goes away just as each turn is about to be stored. */
export function failingCommits() {
  const commit = vi
    .spyOn(Journal.prototype, 'commit')
    .mockRejectedValue(new RequestError('database_unavailable', 'The database is not reachable.'));
  onTestFinished(() => commit.mockRestore());
}
