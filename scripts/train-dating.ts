// Trains the embedded router on the dating assistant's examples, and stores the weights that ship with it.
// Usage: npx tsx scripts/train-dating.ts
import { writeFileSync } from 'node:fs';
import { datingAssistant } from '../src/dating/index.js';
import { hashOfLessons, type Pretrained, writeModel } from '../src/embedded/learning/pretrained.js';
import { toolsToTrain, train } from '../src/embedded/learning/train.js';
import { chatExamplesOf } from '../src/embedded/small-talk.js';
import { createRegistry } from '../src/tools/registry.js';
import { atOnce } from '../src/work.js';

const FILE = 'src/dating/routing/data/weights.json';

const tools = toolsToTrain(createRegistry(datingAssistant.tools).values());
const chat = chatExamplesOf(datingAssistant.smallTalk);
const weights: Pretrained = {
  hash: hashOfLessons(tools, chat),
  model: writeModel(atOnce(train(tools, chat))),
};
writeFileSync(FILE, `${JSON.stringify(weights, null, 2)}\n`);
console.log(`Wrote ${FILE}. Now renew the evidence: npx tsx scripts/fast-path.ts --write-evidence`);
