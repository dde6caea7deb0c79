// An HTTP client on the runtime's `fetch`, which keeps its own connections.
import { type HttpClient, type HttpRequest, type HttpResponse, NetworkError } from "./client.js";

/**
 * The Fetch standard does not say whether a failed request was sent. Node gives the cause, and these codes show that
 * there was no connection. Any other failure may have come after the server got the request.
 */
const UNSENT_CODES =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT|ERR_SSL_WRONG_VERSION_NUMBER)$|CERT|^UNABLE_TO_VERIFY/;

export class FetchClient implements HttpClient {
  constructor(private readonly url: URL) {}

  async send(request: HttpRequest): Promise<HttpResponse<Uint8Array>> {
    const response = await this.post(request);
    return withBody(response, new Uint8Array(await response.arrayBuffer().catch(fail)));
  }

  async open(request: HttpRequest): Promise<HttpResponse<AsyncIterable<Uint8Array>>> {
    const response = await this.post(request);
    return withBody(response, chunksOf(response));
  }

  close(): void {}

  private post({ path, headers, body, signal }: HttpRequest): Promise<Response> {
    const content = body instanceof Uint8Array ? { body } : { body: streamOf(body), duplex: "half" as const };
    return fetch(this.url.origin + path, { method: "POST", headers, redirect: "manual", signal, ...content }).catch(
      fail,
    );
  }
}

function fail(error: Error): never {
  const cause = (error.cause ?? error) as Error & { code?: string; syscall?: string };
  throw new NetworkError(cause, cause.syscall === "connect" || UNSENT_CODES.test(cause.code ?? ""));
}

function withBody<Body>(response: Response, body: Body): HttpResponse<Body> {
  return { status: response.status, headers: Object.fromEntries(response.headers), body };
}

/** Not every runtime's streams are async iterables, or can be made from one. */
async function* chunksOf({ body }: Response): AsyncIterable<Uint8Array> {
  const reader = body?.getReader();
  while (reader) {
    const { done, value } = await reader.read().catch(fail);
    if (done) return;
    yield value;
  }
}

function streamOf(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
}
