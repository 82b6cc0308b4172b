import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { catalogue, INSTRUCTIONS } from './catalogue.js';

// Only the early-start measurement sets these.
const { BENCH_WEATHER_MS, BENCH_READ_ONLY = 'true' } = process.env;

const slowed = (tool) => ({
  ...tool,
  execute: (args) => sleep(Number(BENCH_WEATHER_MS)).then(() => tool.execute(args)),
});

export default {
  name: 'travel',
  instructions: INSTRUCTIONS,
  tools: catalogue(z).map((tool) => ({
    ...(BENCH_WEATHER_MS && tool.name === 'getWeather' ? slowed(tool) : tool),
    readOnly: BENCH_READ_ONLY === 'true',
  })),
};
