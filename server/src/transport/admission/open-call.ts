import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Status } from "#google/rpc/status.js";
import { inCallScope } from "../../api/call-scope.js";
import type { Authenticator, Caller, Context, ResolveSession } from "../../api/caller.js";
import { actingCaller } from "../../api/caller.js";
import { PlinthError, shuttingDown, siteDeleted } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { requireScope } from "../../api/scopes.js";
import type { Log } from "../../platform/telemetry/log.js";
import type { Telemetry } from "../../platform/telemetry/telemetry.js";
import { requireActing, SESSION_HEADER, sessionEnded } from "./acting.js";
import { type ObservedCall, observeCall } from "./call-telemetry.js";
import type { ConcurrencyLimiter } from "./concurrency-limiter.js";
import { type InFlightBytes, MessageReservations } from "./in-flight-bytes.js";
import { decodeRequest, type Method, sizeLimitOf } from "./method.js";
import { CANCELLED, Code, OK, toStatus } from "./status.js";
import type { CallListener, SizeLimit, TransportCall } from "./transport-call.js";

/** What all calls share, whichever transport they came through. */
export interface SharedState {
  authenticator: Authenticator;
  inFlight: InFlightBytes;
  isDraining: boolean;
  limiter: ConcurrencyLimiter;
  limits: Limits;
  log: Log;
  openCalls: Set<OpenCall>;
  resolveSession: ResolveSession;
  telemetry: Telemetry | undefined;
}

/** One call on its way through the steps that admission.ts lists. It is also the context that its handler gets. */
export class OpenCall implements Context, CallListener {
  readonly sizeLimit: SizeLimit;
  readonly requestId: string;
  private readonly reservations: MessageReservations;
  private readonly observed: ObservedCall | undefined;
  private readonly startedAt = performance.now();
  private authenticated: Caller | undefined;
  private controller: AbortController | undefined;
  private resolveRead: ((message: Buffer | undefined) => void) | undefined;
  private resolveWrite: (() => void) | undefined;
  private hasRequest = false;
  private hasStarted = false;
  private hasEnded = false;

  constructor(
    private readonly shared: SharedState,
    private readonly method: Method,
    private readonly call: TransportCall,
  ) {
    this.sizeLimit = sizeLimitOf(method, shared.limits);
    this.reservations = new MessageReservations(shared.inFlight, shared.limits, this);
    call.start(this);
    const clientId = call.header("x-request-id");
    this.requestId = clientId && /^[\w.:-]{1,100}$/.test(clientId) ? clientId : randomUUID();
    this.observed = shared.telemetry && observeCall(shared.telemetry, method.path, call);
  }

  get caller(): Caller {
    if (!this.authenticated) throw new Error(`${this.method.path} takes no key`);
    return this.authenticated;
  }

  /** The signal is created on demand, as it is costly and most short calls never ask for it. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.hasEnded) this.controller.abort();
    return this.controller.signal;
  }

  /** Watches, and the streams of health and reflection clients, never end by themselves. */
  get isEndless(): boolean {
    return this.isStream && (!this.method.rules || /\/Watch\w*$/.test(this.method.path));
  }

  /** A stream lives as long as the client likes, and so does a call whose request has not come. */
  get isLongLived(): boolean {
    return this.isStream || !this.hasRequest;
  }

  private get isStream(): boolean {
    return this.method.requestStream || this.method.responseStream;
  }

  serve(): void {
    void (this.observed?.span?.within(() => this.run()) ?? this.run());
  }

  /** Ends the call if its key no longer opens the same site, or its session has ended. Calls with the same key and site share one of `lookups`. */
  async recheck(lookups: Map<string, Promise<Caller>>): Promise<void> {
    if (!this.authenticated) return;
    const { site, key } = this.authenticated;
    const identity = `${site.id} ${key?.id}`;
    if (!lookups.has(identity)) lookups.set(identity, this.authenticate());
    try {
      if ((await lookups.get(identity))?.site.id !== site.id) throw siteDeleted();
      await this.recheckSession();
    } catch (error) {
      if (this.isLongLived) this.fail(error);
    }
  }

  /** This is the error boundary. It ends the call at once, and aborts its handler. */
  fail(error: unknown): void {
    if (this.hasEnded) return;
    const message = `the server failed; its log has the cause under request id ${this.requestId}`;
    const failure =
      error instanceof PlinthError
        ? error
        : new PlinthError("INTERNAL", message, { request_id: this.requestId }, { cause: error });
    this.close(toStatus(failure), failure);
  }

  cancel(): void {
    this.close(CANCELLED);
  }

  onMessageSize(bytes: number): void {
    if (!this.hasEnded) this.reservations.announce(bytes);
  }

  onMessageGrowth(bytes: number): void {
    if (!this.hasEnded) this.reservations.grow(bytes);
  }

  onMessage(message: Buffer | undefined): void {
    if (message && !this.hasEnded) this.reservations.arrive(message.length);
    this.resolveRead?.(message);
  }

  private async run(): Promise<void> {
    const { method } = this;
    const { limiter, authenticator, openCalls } = this.shared;
    openCalls.add(this);
    let releasePermit: (() => void) | undefined;
    try {
      if (this.shared.isDraining) throw shuttingDown();
      if (method.rules) {
        const caller = await limiter.limitLookup(() => this.authenticate());
        this.authenticated = caller;
        releasePermit = limiter.acquire(caller.site.id, this.isStream);
        this.reservations.siteId = caller.site.id;
        authenticator.countCall(caller);
        requireScope(caller, method.rules.scope);
        if (this.call.hasHeader(SESSION_HEADER)) {
          requireActing(method.rules);
          this.authenticated = actingCaller(caller, await this.findVisitor({ countsAsUse: true }));
        }
      } else releasePermit = limiter.acquireKeyless(this, this.isStream);
      const request = method.requestStream ? this.requests() : await this.singleRequest();
      if (this.hasEnded) return;
      this.hasStarted = true;
      const respond = () => this.respond(request);
      await (this.authenticated ? inCallScope(this.authenticated.site.id, this, respond) : respond());
      this.close(OK);
    } catch (error) {
      this.fail(error ?? new Error("a handler threw nothing"));
    } finally {
      // The permit outlasts the call, as the handler of a cancelled call may still hold its request in memory.
      releasePermit?.();
    }
  }

  private authenticate(): Promise<Caller> {
    const key = /^Bearer +(\S+)$/i.exec(this.call.header("authorization") ?? "")?.[1];
    if (!key)
      throw new PlinthError("API_KEY_INVALID", 'the call has no key; send the header "authorization: Bearer KEY"');
    const site = this.method.rules?.ignoresSite ? undefined : this.call.header("plinth-site");
    return this.shared.authenticator.authenticate(key, site);
  }

  private findVisitor(options: { countsAsUse: boolean }) {
    return this.shared.resolveSession(this, this.call.header(SESSION_HEADER) ?? "", options);
  }

  private async recheckSession(): Promise<void> {
    if (!this.caller.actingFor?.user) return;
    const actingFor = await this.findVisitor({ countsAsUse: false });
    if (!actingFor.user) throw sessionEnded();
    if (!isDeepStrictEqual(actingFor, this.caller.actingFor)) this.authenticated = { ...this.caller, actingFor };
  }

  private async singleRequest(): Promise<unknown> {
    const bytes = await this.read();
    if (!bytes) throw new PlinthError("REQUEST_MALFORMED", "the call ended without a whole request");
    if (await this.read()) throw new PlinthError("REQUEST_MALFORMED", "the method takes one request, and got more");
    this.hasRequest = true;
    return decodeRequest(this.method, bytes, this.shared.limits);
  }

  private async *requests(): AsyncIterable<unknown> {
    for (let bytes = await this.read(); bytes && !this.hasEnded; bytes = await this.read()) {
      yield decodeRequest(this.method, bytes, this.shared.limits);
      if (!this.hasEnded) this.reservations.releaseOldest();
    }
    // A stream that was cut off must not pass for one that is complete.
    if (this.hasEnded) throw new Error("the call has ended");
  }

  private async respond(request: unknown): Promise<void> {
    const { method } = this;
    const result = method.handle(request as never, this);
    if (!method.responseStream) {
      const response = method.encode((await result) as never);
      // The status follows at once, so there is no need to wait for the client.
      return this.hasEnded ? undefined : this.call.write(response, () => {});
    }
    for await (const response of result as AsyncIterable<never>) {
      await this.write(method.encode(response));
      if (this.hasEnded) return;
    }
  }

  /** Resolves with the next message, or with undefined after the last one and once the call has ended. */
  private read(): Promise<Buffer | undefined> {
    return new Promise((resolve) => {
      this.resolveRead = resolve;
      if (this.hasEnded) resolve(undefined);
      else this.call.read();
    });
  }

  /** Resolves when the client can take another message, or the call has ended. */
  private write(message: Uint8Array): Promise<void> {
    return new Promise((resolve) => {
      this.resolveWrite = resolve;
      if (this.hasEnded) resolve();
      else this.call.write(message, resolve);
    });
  }

  private close(status: Status, failure?: PlinthError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.shared.openCalls.delete(this);
    this.reservations.releaseAll(status.code === Code.RESOURCE_EXHAUSTED);
    this.resolveRead?.(undefined);
    this.resolveWrite?.();
    const trailers: Record<string, string> = { "x-request-id": this.requestId };
    // This trailer tells a client that the call can be repeated, whatever its method.
    if (!this.hasStarted) trailers["plinth-started"] = "false";
    this.call.close(status, trailers);
    this.record(status.code, failure);
    if (status !== OK) this.controller?.abort();
  }

  /** Neither the request nor the error's message is recorded, as either may quote what a user typed. */
  private record(code: Code, failure: PlinthError | undefined): void {
    const entry = {
      requestId: this.requestId,
      traceId: this.observed?.span?.traceId,
      method: this.method.path,
      site: this.authenticated?.site.name,
      key: this.authenticated && (this.authenticated.key?.id ?? "root"),
      status: Code[code],
      reason: failure?.reason,
      ms: Math.round((performance.now() - this.startedAt) * 10) / 10,
      err: failure?.cause,
    };
    this.observed?.end(entry, code);
    this.shared.log[entry.err ? "error" : this.method.rules ? "info" : "debug"](entry, "call");
  }
}
