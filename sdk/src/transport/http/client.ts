// What the Connect protocol needs from an HTTP client. There are two: a pool of connections in Node, and `fetch`.

export type HttpHeaders = Record<string, string | string[] | undefined>;

export interface HttpRequest {
  /** The URL's path. The method is always POST. */
  path: string;
  headers: Record<string, string>;
  body: Uint8Array | AsyncIterable<Uint8Array>;
  signal: AbortSignal | undefined;
}

export interface HttpResponse<Body> {
  status: number;
  /** The names are in lower case. */
  headers: HttpHeaders;
  body: Body;
}

/** A client never repeats a request, and never follows a redirect. It fails with a NetworkError. */
export interface HttpClient {
  /** Resolves once the whole response has come. */
  send(request: HttpRequest): Promise<HttpResponse<Uint8Array>>;
  /** Resolves once the response's headers have come. The caller ends the exchange by the request's signal. */
  open(request: HttpRequest): Promise<HttpResponse<AsyncIterable<Uint8Array>>>;
  close(): void;
}

export class NetworkError extends Error {
  constructor(
    override readonly cause: Error,
    /** Whether it is certain that the server got none of the request. */
    readonly isUnsent: boolean,
  ) {
    super(cause.message);
  }
}
