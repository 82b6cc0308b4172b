/** @import { RouteGroup } from '../../types.js' */

/** Unknown when the server could not be asked: each page then meets its own failure. @type {RouteGroup[] | undefined} */
const groups = await fetch('console/routes.json', { cache: 'no-store' })
  .then((response) => (response.ok ? response.json() : undefined))
  .catch(() => undefined);

/** Whether the server's `ROUTES` has this group. @param {RouteGroup} group */
export const isServed = (group) => groups?.includes(group) ?? true;
