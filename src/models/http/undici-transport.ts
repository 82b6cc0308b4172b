import { pipeline, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { Agent, type Dispatcher, EnvHttpProxyAgent } from 'undici';
import type { Transport } from './transport.js';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\]|0\.0\.0\.0)$/;

// The caller keeps time, so undici's own five-minute limits are off.
const NO_TIMEOUTS = { headersTimeout: 0, bodyTimeout: 0 };

const DECODERS = new Map<string | undefined, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** The default transport. It heeds `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`, and never proxies loopback. */
export function createUndiciTransport(): { send: Transport; close(): Promise<void> } {
  const direct = new Agent(NO_TIMEOUTS);
  let proxied: Dispatcher | undefined;

  function dispatcherFor(hostname: string): Dispatcher {
    if (LOOPBACK.test(hostname)) return direct;
    // Many proxies allow a tunnel only to HTTPS ports.
    proxied ??= new EnvHttpProxyAgent({ ...NO_TIMEOUTS, proxyTunnel: false });
    return proxied;
  }

  return {
    async send(url, outgoing) {
      const { origin, hostname, pathname, search } = new URL(url);
      const { statusCode, headers, body } = await dispatcherFor(hostname).request({
        origin,
        path: pathname + search,
        method: 'POST',
        headers: { 'accept-encoding': 'gzip, br', ...outgoing.headers },
        body: outgoing.body,
        signal: outgoing.signal,
      });
      const header = (name: string) => headers[name]?.toString();
      const decoder = DECODERS.get(header('content-encoding')?.toLowerCase());
      // A failure anywhere in the pipeline reaches whoever reads its end.
      return { status: statusCode, header, body: decoder ? pipeline(body, decoder(), () => {}) : body };
    },
    async close() {
      await Promise.all([direct.destroy(), proxied?.destroy()]);
    },
  };
}
