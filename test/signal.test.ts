import { expect, it } from 'vitest';
import { LightSignal } from '../src/signal.js';

it('tells each listener once, and none that was removed', () => {
  const signal = new LightSignal();
  const heard = [];
  const removed = () => heard.push('removed');
  const leaving = () => signal.removeEventListener('abort', leaving) ?? heard.push('leaving');
  for (const listener of [removed, leaving, () => heard.push(signal.reason)])
    signal.addEventListener('abort', listener);
  signal.removeEventListener('abort', removed);
  signal.abort('first');
  signal.abort('second');
  expect(heard).toEqual(['leaving', 'first']);
  expect(() => signal.throwIfAborted()).toThrow('first');
});

it.each(['before', 'after'])('aborts a real signal that was made %s the abort', (when) => {
  const signal = new LightSignal();
  const early = when === 'before' ? LightSignal.real(signal) : undefined;
  signal.abort();
  const real = early ?? LightSignal.real(signal);
  expect(real).toBeInstanceOf(AbortSignal);
  expect(real.reason).toMatchObject({ name: 'AbortError' });
});
