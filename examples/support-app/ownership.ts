import type { Hooks } from 'tool-router';

/**
 * Denies any call whose `orderId` is not the user's own, so a new tool with that argument is covered too. It runs
 * again after an approval, and on the routes that have no model.
 */
export function ownership(
  ownerOf: (orderId: string) => string | undefined | Promise<string | undefined>,
): Hooks {
  return {
    async beforeTool({ arguments: { orderId }, user }) {
      if (orderId === undefined) return;
      if (typeof orderId === 'string' && (await ownerOf(orderId)) === user.id) return;
      // The same words as for an order that does not exist, so that nobody learns which ones do.
      return { deny: 'There is no such order on your account.' };
    },
  };
}
