// The Connect protocol (https://connectrpc.com/docs/protocol) with binary messages, over any HTTP client.
//
// HTTP has no connection whose state could be read. So a replica counts as failed from the moment that it cannot be
// reached or says that it is stopping, until it answers a probe or a call.
import { Metadata } from "nice-grpc-common";
import { concatBytes } from "../../bytes.js";
import { hasReason, PlinthError } from "../../error.js";
import { deadlineOf } from "../deadline.js";
import { pause } from "../retries.js";
import type { AttemptOptions, Transport } from "../transport.js";
import { connectionFailure, type Peer } from "../unreachable.js";
import { type HttpClient, type HttpHeaders, type HttpResponse, NetworkError } from "./client.js";
import { END_OF_STREAM, envelope, readEnvelopes } from "./envelopes.js";
import { type ConnectError, connectFailure, parseJson, responseFailure } from "./errors.js";
import { headerOf, toHeaders, toMetadata, trailerOf } from "./metadata.js";

const UNARY_TYPE = "application/proto";
const STREAM_TYPE = "application/connect+proto";
const PROBE_PATH = "/grpc.health.v1.Health/Check";
const PROBE_INTERVAL_MS = 1000;
const PROBE_TIMEOUT_MS = 10_000;
/** This much is read of a response that is not the stream that was asked for. */
const MAX_ERROR_BYTES = 2 ** 16;
/**
 * A request stream lets the event loop run after this many bytes. Otherwise, input from memory and a fast server would
 * keep it from running timers and from reading a refusal.
 */
const BYTES_PER_TURN = 2 ** 20;

interface EndOfStream {
  error?: ConnectError;
  metadata?: HttpHeaders;
}

/** Reads "host:port" or a URL, which may have a path if a proxy serves Plinth below one. */
export function parseAddress(address: string, needsTls = false): URL {
  const [, scheme = "http", rest = ""] = /^(?:(\w+):\/\/)?(.*)$/s.exec(address) ?? [];
  try {
    const url = new URL(`${needsTls ? "https" : scheme}://${rest}`);
    if (/^https?$/i.test(scheme) && !/^unix:|[@?#]/.test(rest)) return url;
  } catch {}
  throw new TypeError('connect() needs an address such as "host:port" or "https://host:port", with no user or query');
}

/** Calls one replica over HTTP. */
export class HttpTransport implements Transport {
  private readonly peer: Peer;
  private readonly pathPrefix: string;
  private readonly unaryHeaders: Record<string, string>;
  /** This is undefined while the replica counts as ready. */
  private nextProbeTime: number | undefined;

  constructor(
    url: URL,
    private readonly defaultMetadata: Metadata,
    private readonly client: HttpClient,
  ) {
    const usesTls = url.protocol === "https:";
    this.pathPrefix = url.pathname.replace(/\/$/, "");
    this.peer = { address: `${usesTls ? url.origin : url.host}${this.pathPrefix}`, usesTls };
    this.unaryHeaders = headersOf(defaultMetadata, UNARY_TYPE);
  }

  get state(): Transport["state"] {
    if (this.nextProbeTime === undefined) return "ready";
    if (Date.now() >= this.nextProbeTime) {
      this.nextProbeTime = Date.now() + PROBE_INTERVAL_MS;
      this.unary(PROBE_PATH, new Uint8Array(), Date.now() + PROBE_TIMEOUT_MS, {}).catch(() => {});
    }
    return "failed";
  }

  async unary(path: string, body: Uint8Array, deadline: number, options: AttemptOptions): Promise<Uint8Array> {
    const { metadata, onHeader, onTrailer } = options;
    let headers = metadata ? headersOf(metadata, UNARY_TYPE) : this.unaryHeaders;
    let { signal } = options;
    let release: (() => void) | undefined;
    if (Number.isFinite(deadline)) {
      const timeoutMs = Math.max(1, Math.ceil(deadline - Date.now()));
      headers = { ...headers, "connect-timeout-ms": String(timeoutMs) };
      ({ signal, release } = deadlineOf("the call", { signal, timeoutMs }));
    }
    let response: HttpResponse<Uint8Array>;
    try {
      response = await this.client.send({ path: this.pathPrefix + path, headers, body, signal });
    } catch (error) {
      onTrailer?.(Metadata());
      signal?.throwIfAborted();
      throw this.failure(error);
    } finally {
      release?.();
    }
    onHeader?.(headerOf(response.headers));
    onTrailer?.(trailerOf(response.headers));
    if (!isSuccess(response, UNARY_TYPE))
      throw this.failure(responseFailure(this.peer, response, trailerOf(response.headers)));
    this.nextProbeTime = undefined;
    return response.body;
  }

  async *stream(
    path: string,
    requests: Uint8Array | AsyncIterable<Uint8Array>,
    { metadata = this.defaultMetadata, signal, onHeader, onTrailer }: AttemptOptions,
  ): AsyncIterable<Uint8Array> {
    const exchange = new AbortController();
    const abort = () => exchange.abort();
    signal?.addEventListener("abort", abort);
    let trailer = Metadata();
    try {
      const response = await this.client.open({
        path: this.pathPrefix + path,
        headers: headersOf(metadata, STREAM_TYPE),
        body: requests instanceof Uint8Array ? envelope(requests) : envelopeEach(requests, abort),
        signal: exchange.signal,
      });
      onHeader?.(headerOf(response.headers));
      if (!isSuccess(response, STREAM_TYPE)) {
        trailer = trailerOf(response.headers);
        throw responseFailure(this.peer, { ...response, body: await readStart(response.body) }, trailer);
      }
      let end: EndOfStream | undefined;
      for await (const { flags, message } of readEnvelopes(response.body)) {
        if (!(flags & END_OF_STREAM)) yield message;
        else {
          end = parseJson<EndOfStream>(message);
          // After a failure, the server may wait for the rest of a request that will not be sent.
          if (end?.error) break;
        }
      }
      if (!end) throw new NetworkError(new Error("the response was cut short"), false);
      trailer = toMetadata(Object.entries(end.metadata ?? {}));
      if (end.error) throw connectFailure(end.error, trailer);
    } catch (error) {
      throw exchange.signal.aborted ? error : this.failure(error);
    } finally {
      signal?.removeEventListener("abort", abort);
      abort();
      onTrailer?.(trailer);
    }
  }

  close(): void {
    this.client.close();
  }

  /** Returns the error to throw, and takes the replica out of the rotation if it is the cause. */
  private failure(thrown: unknown): unknown {
    const error = thrown instanceof NetworkError ? connectionFailure(this.peer, thrown.cause, thrown.isUnsent) : thrown;
    const isUnreached = hasReason(error, "UNSPECIFIED") && error.status === "UNAVAILABLE";
    if (isUnreached || hasReason(error, "SHUTTING_DOWN")) this.nextProbeTime ??= Date.now() + PROBE_INTERVAL_MS;
    else if (error instanceof PlinthError) this.nextProbeTime = undefined;
    return error;
  }
}

const headersOf = (metadata: Metadata, type: string) => ({
  ...toHeaders(metadata),
  "content-type": type,
  "connect-protocol-version": "1",
});

const isSuccess = ({ status, headers }: HttpResponse<unknown>, type: string) =>
  status === 200 && String(headers["content-type"]).startsWith(type);

/** If the caller's stream fails, the exchange is aborted, so that the server does not see a complete request. */
async function* envelopeEach(messages: AsyncIterable<Uint8Array>, abort: () => void): AsyncIterable<Uint8Array> {
  let bytes = 0;
  try {
    for await (const message of messages) {
      yield envelope(message);
      bytes += message.length;
      if (bytes < BYTES_PER_TURN) continue;
      bytes = 0;
      await pause(0, undefined);
    }
  } catch (error) {
    abort();
    throw error;
  }
}

async function readStart(body: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks = [];
  let bytes = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes > MAX_ERROR_BYTES) break;
  }
  return concatBytes(chunks);
}
