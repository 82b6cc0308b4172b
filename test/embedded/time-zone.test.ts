import { afterEach, describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { SURE } from '../../src/embedded/embedded-router.js';
import { calendar } from './assistants.js';
import { ask, predict } from './talk.js';

const assistantOf = (name, description, parameters) => ({
  name: 'clock',
  tools: [{ name, description, parameters, execute: () => 'Done.' }],
});
const taxis = assistantOf('callTaxi', 'Call a taxi.', z.object({ at: z.iso.datetime() }));
const alarms = assistantOf('setAlarm', 'Set an alarm.', {
  type: 'object',
  properties: { time: { type: 'string', format: 'time' } },
  required: ['time'],
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

describe.each(['UTC', 'America/Los_Angeles', 'Asia/Tokyo'])('on a server in %s', (serverZone) => {
  function setClock(now) {
    vi.stubEnv('TZ', serverZone);
    vi.useFakeTimers({ toFake: ['Date'], now: new Date(now) });
  }

  it.each([
    ['Pacific/Auckland', 'today', '2030-05-16'],
    ['Pacific/Auckland', 'tomorrow', '2030-05-17'],
    ['Pacific/Auckland', 'last wednesday', '2030-05-15'],
    ['Pacific/Honolulu', 'today', '2030-05-15'],
    ['Pacific/Honolulu', 'last wednesday', '2030-05-08'],
    ['Pacific/Honolulu', 'last night', '2030-05-14'],
    ['Asia/Kolkata', 'in 3 days', '2030-05-19'],
    ['UTC', 'yesterday', '2030-05-14'],
  ])('in %s, %s is %s', async (timeZone, words, date) => {
    setClock('2030-05-15T20:00Z');
    expect(await ask(calendar, [`list meetings ${words}`], 'auto', { timeZone })).toEqual([
      ['listEvents', { date }],
    ]);
  });

  it.each([
    ['Asia/Kolkata', '2030-05-15T20:00Z', 'tomorrow at 7pm', '2030-05-17T13:30'],
    ['Asia/Kolkata', '2030-05-15T20:00Z', 'in 2 hours', '2030-05-15T22:00'],
    ['Asia/Kolkata', '2030-05-15T20:00Z', 'tomorrow at 7pm UTC', '2030-05-17T19:00'],
    // The clocks change during the night.
    ['Europe/Berlin', '2030-03-30T12:00Z', 'tomorrow at 9am', '2030-03-31T07:00'],
    ['Europe/Berlin', '2030-03-30T12:00Z', 'tomorrow at 1am', '2030-03-31T00:00'],
    ['Europe/Berlin', '2030-03-30T12:00Z', 'tomorrow at 2:30am', '2030-03-31T01:30'],
    ['Europe/Berlin', '2030-03-30T23:00Z', 'in 5 hours', '2030-03-31T04:00'],
    ['Europe/Berlin', '2030-10-26T12:00Z', 'tomorrow at 2:30am', '2030-10-27T00:30'],
  ])('in %s at %s, %s is %s UTC', async (timeZone, now, words, at) => {
    setClock(now);
    expect(await ask(taxis, [`call a taxi ${words}`], 'auto', { timeZone })).toEqual([
      ['callTaxi', { at: `${at}:00.000Z` }],
    ]);
  });

  it('gives a time of day the offset of the zone', async () => {
    setClock('2030-05-15T20:00Z');
    expect(await ask(alarms, ['set an alarm for 7am'], 'auto', { timeZone: 'America/St_Johns' })).toEqual([
      ['setAlarm', { time: '07:00:00-02:30' }],
    ]);
  });

  it('holds for the answer to a question, and for a sure call', async () => {
    setClock('2030-05-15T20:00Z');
    const zoned = { timeZone: 'Pacific/Kiritimati' };
    const call = { name: 'listEvents', arguments: { date: '2030-05-17' } };
    expect(
      (await predict(calendar, ['list meetings', 'Which date?', 'tomorrow'], 0, zoned)).calls,
    ).toMatchObject([call]);
    expect((await predict(calendar, ['list meetings tomorrow'], SURE, zoned)).calls).toMatchObject([call]);
  });

  it("goes by the server's zone when none is given", async () => {
    setClock('2030-05-15T20:00Z');
    const at = { UTC: '16T19', 'America/Los_Angeles': '17T02', 'Asia/Tokyo': '17T10' }[serverZone];
    expect(await ask(taxis, ['call a taxi tomorrow at 7pm'])).toEqual([
      ['callTaxi', { at: `2030-05-${at}:00:00.000Z` }],
    ]);
  });
});
