import { expect, test } from 'vitest';
import { SURE } from '../../../src/embedded/embedded-router.js';
import { fingerprintOfTool } from '../../../src/learning/example.js';
import { Trust } from '../../../src/router/learning/trust.js';
import { createRegistry } from '../../../src/tools/registry.js';
import { deskTools } from './desk.js';

test.each([
  [2, true],
  [3, false],
])("after %i misses in the traffic, an assistant's own evidence holds: %s", (misses, holds) => {
  const registry = createRegistry(deskTools());
  const fingerprint = fingerprintOfTool(registry.get('hours').spec);
  const miss = { tools: ['hours'], probability: SURE, agreed: false };
  const evidence = Array(misses).fill({ weight: 50, wanted: [], learned: miss, rules: miss });
  const trust = new Trust({
    assistant: { evidence: { hours: { fingerprint, agreed: 600, total: 605 } } },
    settings: { FAST_PATH_AGREEMENT: 0.95 },
    learner: { current: () => ({ evidence }) },
  });
  expect(trust.standingOn({ registry }).uses.fastPath.rules.get('hours') === SURE).toBe(holds);
});
