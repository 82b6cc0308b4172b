import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

const DEFAULT_PORTS: Record<string, number> = { 'postgres:': 5432, 'postgresql:': 5432, 'redis:': 6379 };

export interface TcpProxy {
  /** The target's URL, leading through the proxy. */
  url: string;
  /** Drops every connection, and each new one: a server that is down. */
  cut(): void;
  /** Keeps connections open and passes nothing on: a server that hangs. */
  stall(): void;
  restore(): void;
  close(): Promise<void>;
}

/** A loopback proxy to the server at a URL, for outages that leave the server itself alone. */
export async function startTcpProxy(targetUrl: string): Promise<TcpProxy> {
  const url = new URL(targetUrl);
  const target = { host: url.hostname, port: Number(url.port || DEFAULT_PORTS[url.protocol]) };
  const sockets = new Set<Socket>();
  let state: 'open' | 'cut' | 'stalled' = 'open';

  function forward(from: Socket, to: Socket) {
    sockets.add(from);
    from.setNoDelay();
    from.on('data', (chunk) => to.write(chunk));
    from.on('error', () => {});
    from.on('close', () => {
      sockets.delete(from);
      to.destroySoon();
    });
    if (state === 'stalled') from.pause();
  }

  const server = createServer((client) => {
    if (state === 'cut') return void client.destroy();
    const upstream = connect(target);
    forward(client, upstream);
    forward(upstream, client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url.host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

  const enter = (next: typeof state, action: 'destroy' | 'pause' | 'resume') => () => {
    state = next;
    for (const socket of sockets) socket[action]();
  };
  const cut = enter('cut', 'destroy');
  return {
    url: url.href,
    cut,
    stall: enter('stalled', 'pause'),
    restore: enter('open', 'resume'),
    async close() {
      cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
