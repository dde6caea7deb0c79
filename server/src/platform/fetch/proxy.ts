import type { Socket } from "node:net";
import { buildConnector, type Dispatcher, Pool } from "undici";
import { untilAborted } from "./deadlines.js";
import { FetchFailure, networkFailure, statusFailure } from "./failure.js";
import type { ProxySettings } from "./settings.js";

/** The operator's HTTP proxy. undici's ProxyAgent cannot ask for a tunnel to one address on behalf of a name. */
export class ForwardProxy {
  private readonly pool: Pool;

  constructor(readonly settings: ProxySettings) {
    const connect = buildConnector({});
    this.pool = new Pool(settings.origin, {
      headersTimeout: 0,
      bodyTimeout: 0,
      // Without this, an https proxy's certificate would be checked against the Host header, which names the origin.
      connect: ({ servername: _, ...options }, done) => connect(options, done),
    });
  }

  /** Opens a tunnel to the first of `hosts` that the proxy reaches. */
  async tunnel(hosts: string[], port: number, signal: AbortSignal): Promise<Socket> {
    let failure: FetchFailure | undefined;
    for (const host of hosts) {
      const path = `${host}:${port}`;
      const connecting = this.pool.connect({ ...this.addressed(path, path, {}), signal });
      const { statusCode, socket } = await untilAborted(connecting, signal).catch(failAtProxy);
      if (statusCode >= 200 && statusCode < 300) return socket as Socket;
      socket.on("error", () => {}).destroy();
      failure = statusFailure("the proxy", statusCode);
    }
    throw failure;
  }

  /** Forwards a plain http request to the proxy, without a tunnel. */
  forward(url: URL, outgoing: { method: string; headers: Record<string, string>; signal: AbortSignal }) {
    const request: Dispatcher.RequestOptions = { ...outgoing, ...this.addressed(url.href, url.host, outgoing.headers) };
    return this.pool.request(request).catch(failAtProxy);
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private addressed(path: string, host: string, headers: Record<string, string>) {
    const { origin, headers: credentials } = this.settings;
    return { origin, path, headers: { ...headers, ...credentials, host } };
  }
}

function failAtProxy(error: unknown): never {
  const failure = networkFailure(error);
  if (!(failure instanceof FetchFailure)) throw failure;
  throw new FetchFailure(`at the proxy, ${failure.message}`, failure.temporary, failure.details);
}
