import { unescape as decodePercent } from 'node:querystring';
import { OpenAI } from 'openai/client';
import type { Endpoint } from '../endpoint.js';
import type { Incoming, Transport } from './transport.js';

type BuiltRequest = Awaited<ReturnType<OpenAI['buildRequest']>>;

const NO_HEADERS = new Map<string, string>();

/** The `openai` SDK for one endpoint, with retries, timers and the reading of replies left to the caller. */
export class SdkClient extends OpenAI {
  readonly #transport: Transport;
  readonly #built = new Map<string, BuiltRequest>();

  constructor(endpoint: Endpoint, transport: Transport) {
    const { origin, pathname, searchParams } = endpoint.url;
    // Whatever is left undefined here, the SDK would take from the environment.
    super({
      baseURL: origin + pathname,
      defaultQuery: Object.fromEntries(searchParams),
      apiKey: endpoint.key ?? 'unused',
      adminAPIKey: null,
      organization: null,
      project: null,
      webhookSecret: null,
      logLevel: 'off',
      maxRetries: 0,
    });
    // Set afterwards, to displace what the SDK has read from OPENAI_CUSTOM_HEADERS.
    this._options.defaultHeaders = {
      'content-type': 'application/json',
      ...credentialsOf(endpoint),
      ...endpoint.headers,
    };
    this.#transport = transport;
  }

  /** Resolves for every status, with the body unread. */
  async send(path: string, body: string, signal: AbortSignal): Promise<Incoming> {
    try {
      // The SDK only reads `aborted`, and hands the signal on to `fetchWithTimeout`.
      const response = await this.post(path, { body, signal }).asResponse();
      return (response as Response & { incoming: Incoming }).incoming;
    } catch (error) {
      throw (error instanceof OpenAI.APIConnectionError && error.cause) || error;
    }
  }

  /** The address and headers of a path never change, and building them is most of the SDK's work. */
  override async buildRequest(options: Parameters<OpenAI['buildRequest']>[0]): Promise<BuiltRequest> {
    const { path, method, body, signal } = options;
    let built = this.#built.get(path);
    if (!built) {
      const fresh = await super.buildRequest({ path, method });
      built = { ...fresh, req: Object.assign(fresh.req, { headers: Object.fromEntries(fresh.req.headers) }) };
      this.#built.set(path, built);
    }
    const { url, timeout, req } = built;
    return { url, timeout, req: { method: req.method, headers: req.headers, body: body as string, signal } };
  }

  /** Always `ok`: the SDK would read an error's body without a limit, and keep only one of its shapes. */
  override async fetchWithTimeout(url: string, init: RequestInit | undefined): Promise<Response> {
    const incoming = await this.#transport(url, init as Parameters<Transport>[1]);
    return { ok: true, status: incoming.status, headers: NO_HEADERS, incoming } as unknown as Response;
  }
}

function credentialsOf({ key, vendor, url }: Endpoint): Record<string, string | null> {
  if (key) return vendor === 'azure' ? { 'api-key': key } : {};
  const login = Buffer.from(decodePercent(`${url.username}:${url.password}`)).toString('base64');
  return { authorization: url.username || url.password ? `Basic ${login}` : null };
}
