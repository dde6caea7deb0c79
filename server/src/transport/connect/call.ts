import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { Http2ServerRequest } from "node:http2";
import type { DescMethod } from "@bufbuild/protobuf";
import type { Status } from "#google/rpc/status.js";
import { deadlinePassed, PlinthError, quote } from "../../api/errors.js";
import { type Limits, timeLimitExceeded } from "../../api/limits.js";
import { Code } from "../admission/status.js";
import type { CallListener, TransportCall } from "../admission/transport-call.js";
import { widenWindow } from "../grpc/http2-stream.js";
import { errorHeaders, httpStatusOf, toConnectError } from "./errors.js";
import { type Format, JSON_TYPE } from "./formats.js";
import { END_STREAM_FLAG, envelope } from "./framing.js";
import { responseToJson } from "./json/convert.js";
import { RequestBody } from "./request-body.js";
import { endResponse, respond } from "./respond.js";

const MAX_TIMER_MS = 2 ** 31 - 1;
const TIMEOUT = /^\d{1,10}$/;
const NOTHING = Buffer.alloc(0);
/** A client that reads only after it has sent its whole stream may leave this many bytes of responses unread. */
const HALF_DUPLEX_BYTES = 8 * 2 ** 20;

const jsonLine = (value: unknown) => Buffer.from(`${JSON.stringify(value)}\n`);

/** Adapts an HTTP request and its response to admission. */
export class ConnectCall implements TransportCall {
  readonly protocol = "connect_rpc";
  private listener!: CallListener;
  private body: RequestBody | undefined;
  /** A single response waits for the call's status, which decides the HTTP status. */
  private single: Uint8Array = NOTHING;
  private deadlineTimer: NodeJS.Timeout | undefined;
  private stallTimer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly method: DescMethod,
    private readonly format: Format,
    private readonly limits: Limits,
  ) {}

  start(listener: CallListener): void {
    const { request, response } = this;
    this.listener = listener;
    response.on("close", () => listener.cancel());
    // An HTTP/2 request that is reset ends as if it were whole, just after this event.
    if (request instanceof Http2ServerRequest) request.on("aborted", () => listener.cancel());
    // A silent connection is kept only while its handler works, or while a client's stream is open.
    response.on("timeout", () => {
      if (this.isClosed || (this.format.request === "whole" && !request.complete)) response.destroy();
    });
    const timeout = this.header("connect-timeout-ms");
    if (timeout && TIMEOUT.test(timeout) && Number(timeout) <= MAX_TIMER_MS)
      this.deadlineTimer = setTimeout(() => listener.fail(deadlinePassed()), Number(timeout));
  }

  header(name: string): string | undefined {
    return this.request.headers[name]?.toString() || undefined;
  }

  hasHeader(name: string): boolean {
    return this.request.headers[name] !== undefined;
  }

  read(): void {
    if (this.body) this.body.read();
    else this.startReading();
  }

  private startReading(): void {
    const { request, listener } = this;
    this.checkHeader("connect-timeout-ms", TIMEOUT, "a whole number of up to 10 digits");
    this.checkHeader("connect-protocol-version", /^1$/, "1");
    this.body = new RequestBody(request, this.format, this.method.input, this.limits, listener);
    this.body.read();
    if (this.isClosed) return;
    // The key and the announced size have passed, so the client may send.
    if (request.headers.expect) this.response.writeContinue();
    if (request instanceof Http2ServerRequest && listener.sizeLimit.carriesFiles) widenWindow(request.stream);
  }

  write(message: Uint8Array, onDrain: () => void): void {
    const { response, format } = this;
    const bytes = format.isJson ? responseToJson(this.method.output, message) : message;
    let hasRoom = true;
    if (format.response === "whole") this.single = bytes;
    else {
      if (!response.headersSent) response.writeHead(200, this.headers(format.responseType));
      hasRoom = response.write(format.response === "envelopes" ? envelope(0, bytes) : bytes);
    }
    if (hasRoom) onDrain();
    else if (this.request.complete || this.request.httpVersionMajor > 1) response.once("drain", onDrain);
    // If the client reads only after it has sent everything, each side would wait for the other.
    else if (response.writableLength < HALF_DUPLEX_BYTES) onDrain();
    else this.awaitDrainInTime(onDrain);
  }

  private awaitDrainInTime(onDrain: () => void): void {
    const seconds = this.limits.upload_seconds;
    const stalled = () => timeLimitExceeded("upload_seconds", seconds, "a stream whose responses were not read");
    this.stallTimer = setTimeout(() => this.listener.fail(stalled()), seconds * 1000);
    this.response.once("drain", () => {
      clearTimeout(this.stallTimer);
      onDrain();
    });
  }

  close(status: Status, trailers: Record<string, string>): void {
    const { response, format } = this;
    this.isClosed = true;
    clearTimeout(this.deadlineTimer);
    clearTimeout(this.stallTimer);
    this.body?.stop();
    // Only a client that has gone cancels a call.
    if (status.code === Code.CANCELLED) return void response.destroy();

    const error = status.code === Code.OK ? undefined : toConnectError(status);
    if (format.response === "envelopes") {
      const metadata = Object.fromEntries(Object.entries(trailers).map(([name, value]) => [name, [value]]));
      const last = envelope(END_STREAM_FLAG, jsonLine({ error, metadata }));
      if (response.headersSent) endResponse(response, last);
      else respond(response, 200, this.headers(format.responseType), last);
    } else if (response.headersSent) endResponse(response, error ? jsonLine({ error }) : NOTHING);
    else {
      const headers = this.headers(error ? JSON_TYPE : format.responseType);
      for (const name in trailers) headers[`trailer-${name}`] = trailers[name];
      if (error) respond(response, httpStatusOf(status.code), { ...headers, ...errorHeaders(error) }, jsonLine(error));
      else respond(response, 200, headers, this.single);
    }
  }

  private headers(contentType: string): OutgoingHttpHeaders {
    return { "content-type": contentType, "x-request-id": this.listener.requestId };
  }

  private checkHeader(name: string, pattern: RegExp, expected: string): void {
    const value = this.header(name);
    if (value && !pattern.test(value))
      throw new PlinthError("REQUEST_MALFORMED", `${name} must be ${expected}, not ${quote(value)}`);
  }
}
