import { randomUUID } from "node:crypto";
import { Metadata, type ServerInterceptingCallInterface, status } from "@grpc/grpc-js";
import { inCallScope } from "../../api/call-scope.js";
import type { Authenticator, Caller, Context } from "../../api/caller.js";
import { PlinthError, siteDeleted } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { requireScope } from "../../api/scopes.js";
import type { Log } from "../../platform/telemetry/log.js";
import type { Telemetry } from "../../platform/telemetry/telemetry.js";
import { type ObservedCall, observeCall } from "../admission/call-telemetry.js";
import type { ConcurrencyLimiter } from "../admission/concurrency-limiter.js";
import type { Method } from "../admission/method.js";
import { checkRequest } from "../admission/request-check.js";
import { toStatus } from "./status.js";
import { Transport } from "./transport.js";
import type { InFlightBytes } from "./uploads.js";

/** Health and reflection need no key, and so get no room. */
const KEYLESS_CAP = { name: "keyless_message_bytes", bytes: 4096 };

export interface Edge {
  authenticator: Authenticator;
  inFlight: InFlightBytes;
  limits: Limits;
  log: Log;
  openCalls: Set<OpenCall>;
  telemetry: Telemetry | undefined;
  places: ConcurrencyLimiter;
}

/** One call, from its metadata to its status: the key, the request, the handler, the error boundary and the log line. */
export class OpenCall implements Context {
  private readonly transport: Transport;
  private readonly requestId: string;
  private readonly observed: ObservedCall | undefined;
  private readonly startedAt = performance.now();
  private identified: Caller | undefined;
  private controller: AbortController | undefined;
  private hasRequest = false;
  private hasStarted = false;
  private ended = false;

  constructor(
    private readonly edge: Edge,
    private readonly method: Method,
    call: ServerInterceptingCallInterface,
  ) {
    const { rules } = method;
    const cap = rules ? { name: rules.sizeLimit, bytes: edge.limits[rules.sizeLimit] } : KEYLESS_CAP;
    const events = { broken: (error: unknown) => this.fail(error), cancelled: () => this.fail(undefined) };
    this.transport = new Transport(call, cap, edge.inFlight, edge.limits, events);
    const given = this.transport.header("x-request-id");
    this.requestId = given && /^[\w.:-]{1,100}$/.test(given) ? given : randomUUID();
    this.observed = edge.telemetry && observeCall(edge.telemetry, method.path, (name) => this.transport.header(name));
  }

  get caller(): Caller {
    if (!this.identified) throw new Error(`${this.method.path} takes no key`);
    return this.identified;
  }

  /** Made on demand: it is costly, and most short calls never ask for it. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.ended) this.controller.abort();
    return this.controller.signal;
  }

  /** A watch, or the stream of a health or reflection client. */
  get isEndless(): boolean {
    return this.isStream && (!this.method.rules || /\/Watch\w*$/.test(this.method.path));
  }

  private get isStream(): boolean {
    return this.method.requestStream || this.method.responseStream;
  }

  /** A stream lives as long as the client likes, and so does a call whose request has not come. */
  get isLongLived(): boolean {
    return this.isStream || !this.hasRequest;
  }

  serve(): Promise<void> {
    return this.observed?.span?.within(() => this.run()) ?? this.run();
  }

  private async run(): Promise<void> {
    const { method, transport } = this;
    this.edge.openCalls.add(this);
    let leave: (() => void) | undefined;
    try {
      if (method.rules) {
        this.identified = await this.edge.places.identify(() => this.authenticate());
        leave = this.edge.places.take(this.identified.site.id, this.isStream);
        transport.chargeTo(this.identified.site.id);
        this.edge.authenticator.countCall(this.identified);
        requireScope(this.identified, method.rules.scope);
        if (method.rules.sizeLimit === "file_message_bytes") transport.expectLargeMessages();
      } else leave = this.edge.places.takeKeyless(this, this.isStream);
      const request = method.requestStream ? this.requests() : await this.soleRequest();
      if (this.ended) return;
      this.hasStarted = true;
      const respond = () => this.respond(request);
      await (this.identified ? inCallScope(this.identified.site.id, this, respond) : respond());
      this.close({ code: status.OK, details: "OK", metadata: new Metadata() });
    } catch (error) {
      this.fail(error ?? new Error("a handler threw nothing"));
    } finally {
      // Not as the call ends: the handler of a cancelled one may still hold its request.
      leave?.();
    }
  }

  private async respond(request: unknown): Promise<void> {
    const { method, transport } = this;
    const result = method.handle(request as never, this);
    if (!method.responseStream) return void transport.write(method.encode((await result) as never));
    for await (const response of result as AsyncIterable<never>) {
      await transport.write(method.encode(response));
      if (this.ended) return;
    }
  }

  /** Ends the call if its key no longer opens the same site. Calls with the same key and site share one of `lookUps`. */
  async recheck(lookUps: Map<string, Promise<Caller>>): Promise<void> {
    if (!this.identified) return;
    const { site, key } = this.identified;
    const identity = `${site.id} ${key?.id}`;
    if (!lookUps.has(identity)) lookUps.set(identity, this.authenticate());
    try {
      if ((await lookUps.get(identity))?.site.id !== site.id) throw siteDeleted();
    } catch (error) {
      if (this.isLongLived) this.fail(error);
    }
  }

  /** The error boundary. It ends the call now, and stops its handler. No error means that the client has gone. */
  fail(error: unknown): void {
    if (this.ended) return;
    if (error === undefined) this.close({ code: status.CANCELLED, details: "", metadata: new Metadata() });
    else {
      const message = `the server failed; its log has the cause under request id ${this.requestId}`;
      const failure =
        error instanceof PlinthError
          ? error
          : new PlinthError("INTERNAL", message, { request_id: this.requestId }, { cause: error });
      this.close(toStatus(failure), failure);
    }
    this.controller?.abort();
  }

  private authenticate(): Promise<Caller> {
    const key = /^Bearer +(\S+)$/i.exec(this.transport.header("authorization") ?? "")?.[1];
    if (!key)
      throw new PlinthError("API_KEY_INVALID", 'the call has no key; send the metadata "authorization: Bearer KEY"');
    const site = this.method.rules?.ignoresSite ? undefined : this.transport.header("plinth-site");
    return this.edge.authenticator.authenticate(key, site);
  }

  private async soleRequest(): Promise<unknown> {
    const bytes = await this.transport.read();
    if (!bytes) throw new PlinthError("REQUEST_MALFORMED", "the call ended without a whole request");
    if (await this.transport.read())
      throw new PlinthError("REQUEST_MALFORMED", "the method takes one request, and got more");
    this.hasRequest = true;
    return this.decode(bytes);
  }

  private async *requests(): AsyncIterable<unknown> {
    for (let bytes = await this.transport.read(); bytes && !this.ended; bytes = await this.transport.read()) {
      yield this.decode(bytes);
      this.transport.release();
    }
    // A stream that was cut off must not pass for one that is complete.
    if (this.ended) throw new Error("the call has ended");
  }

  private decode(bytes: Buffer): unknown {
    if (this.method.rules) checkRequest(this.method.rules.input, bytes, this.edge.limits);
    try {
      return this.method.decode(bytes);
    } catch {
      throw new PlinthError("REQUEST_MALFORMED", "the request cannot be decoded");
    }
  }

  private close(outcome: ReturnType<typeof toStatus>, failure?: PlinthError): void {
    if (this.ended) return;
    this.ended = true;
    this.edge.openCalls.delete(this);
    outcome.metadata.set("x-request-id", this.requestId);
    // It tells a client that the call can be repeated, whatever its method.
    if (!this.hasStarted) outcome.metadata.set("plinth-started", "false");
    this.transport.close(outcome);
    // Neither the request nor the error's message is logged: either may quote what a user typed.
    const entry = {
      requestId: this.requestId,
      traceId: this.observed?.span?.traceId,
      method: this.method.path,
      site: this.identified?.site.name,
      key: this.identified && (this.identified.key?.id ?? "root"),
      status: status[outcome.code],
      reason: failure?.reason,
      ms: Math.round((performance.now() - this.startedAt) * 10) / 10,
      err: failure?.cause,
    };
    this.observed?.end(entry, outcome.code);
    this.edge.log[entry.err ? "error" : this.method.rules ? "info" : "debug"](entry, "call");
  }
}
