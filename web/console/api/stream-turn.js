/** @import { Answer, ChatRequest, TurnEvent } from '../../types.js' */
import { ApiError } from './api-error.js';
import { request } from './request.js';

/**
 * Runs a turn and resolves to its answer. Rejects when it is refused, fails or is cut off.
 * @param {ChatRequest} body
 * @param {{ onEvent: (event: TurnEvent) => void, signal?: AbortSignal, idempotencyKey?: string }} options
 * @returns {Promise<Answer>}
 */
export async function streamTurn(body, { onEvent, signal, idempotencyKey }) {
  const response = await request('user', 'chat', {
    method: 'POST',
    headers: {
      'Content-Type': 'application/json',
      ...(idempotencyKey && { 'Idempotency-Key': idempotencyKey }),
    },
    body: JSON.stringify({ ...body, stream: true }),
    signal,
  });
  /** @type {Answer | undefined} */
  let answer;
  for await (const block of blocksOf(response)) {
    const [, type, json] = /^event: (\w+)\ndata: (.*)$/s.exec(block) ?? [];
    if (!json) continue;
    const data = JSON.parse(json);
    if (type === 'error') throw new ApiError(data);
    if (type === 'turn_finished') answer = data;
    else onEvent(/** @type {TurnEvent} */ ({ type, data }));
  }
  if (!answer) throw new Error('The connection was lost before the reply was finished.');
  return answer;
}

/** The events of a stream as text. A broken connection ends them early. @param {Response} response */
async function* blocksOf({ body }) {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (;;) {
    const chunk = await reader?.read().catch(() => undefined);
    if (!chunk || chunk.done) return;
    const blocks = (rest + chunk.value).split('\n\n');
    rest = blocks.pop() ?? '';
    yield* blocks;
  }
}
