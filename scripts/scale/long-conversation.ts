import { type Chat, ms, percentile, report, timed } from './measure.js';

const MOST_RATIO = 1.2;
const SAMPLES = 200;

/**
 * Compares turns from the 200th on with turns from the 2,000th on, taken in pairs so that a busy machine
 * slows both. `messagesSent` is the length of the model's last request.
 */
export async function compareConversations(chat: Chat, messagesSent: () => number): Promise<void> {
  const grow = async (turns: number) => {
    const id = await chat();
    for (let turn = 1; turn < turns; turn++) await chat(id);
    return { id, window: messagesSent(), durations: [] as number[] };
  };
  const [short, long] = [await grow(200), await grow(2000)];
  report(
    'messages sent at turns 200 and 2,000',
    `${short.window} and ${long.window}`,
    short.window === long.window && short.window > 20,
  );

  for (let sample = 0; sample < SAMPLES; sample++) {
    for (const { id, durations } of sample % 2 ? [short, long] : [long, short]) {
      durations.push(await timed(() => chat(id)));
    }
  }
  const [shortMs, longMs] = [short, long].map(({ durations }) => percentile(durations, 50));
  const ratio = percentile(
    long.durations.map((duration, pair) => duration / short.durations[pair]),
    50,
  );
  report(
    'turn 2,000 against turn 200',
    `${ratio.toFixed(2)} times (medians ${ms(longMs)} and ${ms(shortMs)})`,
    ratio <= MOST_RATIO,
  );
}
