import { onTestFinished } from 'vitest';
import { createTestDatabase } from '../../support/postgres.js';
import { learningSuite } from './suite.js';

learningSuite(async () => {
  const database = await createTestDatabase();
  onTestFinished(database.drop);
  return database.url;
});
