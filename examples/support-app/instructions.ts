interface Customer {
  name: string;
  plan: string;
}

// What all users share comes first, since a provider caches a prompt by its start.
const SHARED = `You are the support assistant of a kitchen shop, at https://shop.example/.
Look an order up before you speak of it, and promise nothing that a tool has not done.`;

/** Per-user instructions. Customers choose their own names, so a name is cut short and quoted. */
export function instructions({ context: { name, plan } }: { context: Customer }): string {
  return `${SHARED}\n\nThe customer is on the ${plan} plan. Their display name is ${JSON.stringify(name.slice(0, 40))}.`;
}
