import type { Hooks } from 'tool-router';

/** Gives the free tier a cheaper model of the same provider. Its calls are priced and counted under its name. */
export function freeTier(model: string | undefined): Hooks {
  return { beforeModel: ({ user }) => (user.tier === 'free' ? { model } : undefined) };
}
