// An HTTP client for Node, on undici's pool of keep-alive connections. It uses the pool's lowest level, `dispatch`, which
// makes no stream for a response, and tells when a request is about to be written.
import { Readable } from "node:stream";
import type { Dispatcher, Pool } from "undici";
import { asBytes } from "../../bytes.js";
import type { TlsOptions } from "../transport.js";
import { type HttpClient, type HttpRequest, type HttpResponse, NetworkError } from "./client.js";

const POOL_OPTIONS = {
  // The call's deadline decides, and a watch may be idle for ever.
  headersTimeout: 0,
  bodyTimeout: 0,
  // A request that crosses the server's closing of an idle connection cannot be told from one that has run. So the client
  // closes first: after 4 s, or 2 s before the time that the server announces.
  keepAliveTimeout: 4000,
  keepAliveTimeoutThreshold: 2000,
  // A connection that has been idle for longer is more likely to have been dropped silently.
  keepAliveMaxTimeout: 4000,
} satisfies Pool.Options;

/** TCP probes a silent connection after this time, and Node gives it up after ten more seconds. */
const TCP_KEEPALIVE_MS = 10_000;
const CONNECT_TIMEOUT_MS = 10_000;

interface Receiver {
  onStart(response: HttpResponse<undefined>, flow: Dispatcher.DispatchController): void;
  onData(chunk: Buffer, flow: Dispatcher.DispatchController): void;
  onEnd(): void;
  onError(error: NetworkError): void;
}

export class PoolClient implements HttpClient {
  private readonly loading: Promise<Pool>;
  private pool: Pool | undefined;

  constructor(url: URL, { ca, cert, key }: TlsOptions = {}) {
    const pem = (text: TlsOptions["ca"]) => (text instanceof Uint8Array ? asBytes(text) : text);
    const connect = {
      ...{ ca: pem(ca), cert: pem(cert), key: pem(key) },
      timeout: CONNECT_TIMEOUT_MS,
      keepAliveInitialDelay: TCP_KEEPALIVE_MS,
    };
    // A program that uses only gRPC does not pay for loading undici.
    this.loading = import("undici").then(({ Pool }) => {
      this.pool = new Pool(url.origin, { ...POOL_OPTIONS, connect });
      return this.pool;
    });
  }

  send(request: HttpRequest): Promise<HttpResponse<Uint8Array>> {
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let head: HttpResponse<undefined>;
      this.dispatch(request, {
        onStart(response) {
          head = response;
        },
        onData: (chunk) => chunks.push(chunk),
        onEnd() {
          const body = chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks);
          resolve({ status: head.status, headers: head.headers, body });
        },
        onError: reject,
      });
    });
  }

  open(request: HttpRequest): Promise<HttpResponse<AsyncIterable<Uint8Array>>> {
    return new Promise((resolve, reject) => {
      let body: Readable | undefined;
      let failure: NetworkError | undefined;
      // What came before a failure is delivered before it.
      async function* read(chunks: Readable) {
        yield* chunks;
        if (failure) throw failure;
      }
      this.dispatch(request, {
        onStart(response, flow) {
          body = new Readable({ read: () => flow.resume() });
          resolve({ ...response, body: read(body) });
        },
        onData: (chunk, flow) => body?.push(chunk) || flow.pause(),
        onEnd: () => body?.push(null),
        onError(error) {
          failure = error;
          body?.push(null);
          reject(error);
        },
      });
    });
  }

  close(): void {
    this.loading.then((pool) => pool.destroy()).catch(() => {});
  }

  private dispatch(request: HttpRequest, receiver: Receiver): void {
    const { pool } = this;
    const { path, headers, body, signal } = request;
    let exchange: Dispatcher.DispatchController | undefined;
    let isOver = false;
    const finish = (error?: Error) => {
      if (isOver) return;
      isOver = true;
      signal?.removeEventListener("abort", abort);
      if (error) receiver.onError(new NetworkError(error, !exchange || isHandshakeFailure(error)));
      else receiver.onEnd();
    };
    // While it is still connecting, the pool has nothing to abort.
    const abort = () => (exchange ? exchange.abort(new Error("aborted")) : finish(new Error("aborted")));
    if (!pool) {
      this.loading.then(() => this.dispatch(request, receiver), finish);
      return;
    }
    if (signal?.aborted) {
      abort();
      return;
    }
    signal?.addEventListener("abort", abort);
    pool.dispatch(
      // undici documents an async iterable as a body, though its types lack it.
      { method: "POST", path, headers, body: body as Uint8Array },
      {
        onRequestStart(controller) {
          exchange = controller;
          if (isOver) abort();
        },
        onResponseStart(flow, status, received) {
          if (status >= 200) receiver.onStart({ status, headers: received, body: undefined }, flow);
        },
        onResponseData: (flow, chunk) => receiver.onData(chunk, flow),
        onResponseEnd: () => finish(),
        onResponseError: (_, error) => finish(error),
      },
    );
  }
}

/** In TLS 1.3, the client has written its request by the time that it learns that its certificate is refused. */
const isHandshakeFailure = ({ code }: Error & { code?: string }) =>
  /^ERR_SSL_.*ALERT_(CERTIFICATE|BAD_CERTIFICATE|UNKNOWN_CA)/.test(code ?? "");
