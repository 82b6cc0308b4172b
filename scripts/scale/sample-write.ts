import { newId } from '../../src/router/ids.js';
import type { TurnWrite } from '../../src/store/store.js';

const TOOLS = 12;

/** Log-normal around `median`, to the microsecond: most within a factor of ten, with a long tail. */
function durationAround(median: number): number {
  const normal = Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
  return Math.round(median * Math.exp(1.2 * normal) * 1000) / 1000;
}

/** A completed turn that made two tool calls. `json` stands for each of its three texts. */
export function sampleWrite(
  json: string,
  { at = Date.now(), conversationId = newId(), position = 1 } = {},
): TurnWrite {
  const turnId = newId();
  const identity = { turnId, conversationId, userId: 'sample', position, createdAt: at };
  const usage = { modelCalls: 2, inputTokens: 812, outputTokens: 44, cachedTokens: 0, costUsd: 0.0025 };
  const degraded = Math.random() < 0.03;
  const call = () => ({
    at,
    tool: `tool${Math.floor(Math.random() * TOOLS)}`,
    ran: true,
    errorCode: Math.random() < 0.05 ? 'tool_failed' : null,
    durationMs: durationAround(20),
  });
  return {
    turn: {
      ...identity,
      revision: 0,
      state: 'completed',
      tokens: 250,
      view: json,
      transcript: json,
      trace: json,
    },
    newConversation: position === 1 ? { title: 'What is the weather like?', listed: true } : undefined,
    turnFact: {
      turnId,
      at,
      resumed: false,
      durationMs: durationAround(900),
      servedBy: degraded ? 'local' : 'primary',
      degraded,
      fastPath: 'agreed',
      ...usage,
    },
    callFacts: [call(), call()],
  };
}
