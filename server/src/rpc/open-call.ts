import { randomUUID } from "node:crypto";
import {
  Metadata,
  ServerInterceptingCall,
  type ServerInterceptingCallInterface,
  type ServerMethodDefinition,
  status,
} from "@grpc/grpc-js";
import { PlinthError, siteDeleted } from "../errors.js";
import type { Limits } from "../limits.js";
import type { Log } from "../log.js";
import type { Authenticator, Caller } from "./context.js";
import type { MethodRules } from "./descriptors.js";
import { boundInflation, watchMessageSizes, widenWindow } from "./http2-stream.js";
import { requireScope } from "./scopes.js";
import { toStatus } from "./status.js";
import { type InFlightBytes, Uploads } from "./uploads.js";

/** Carries a call's id from the interceptor to the handler's side. What a client sends under this name is replaced. */
export const CALL_ID = "plinth-call-id";
/** Health and reflection need no key, and so get no room. */
const KEYLESS_CAP = { name: "keyless_message_bytes", bytes: 4096 };

export interface Edge {
  authenticator: Authenticator;
  inFlight: InFlightBytes;
  limits: Limits;
  log: Log;
  openCalls: Map<string, OpenCall>;
}

type SentStatus = Parameters<ServerInterceptingCallInterface["sendStatus"]>[0];

/** One call, from its metadata to its status: checks its key before its body is read, and logs how it ends. */
export class OpenCall {
  readonly id = randomUUID();
  readonly intercepted: ServerInterceptingCall;
  caller: Caller | undefined;
  private requestId: string = this.id;
  private readonly startedAt = performance.now();
  private readonly uploads: Uploads;
  private credentials: Metadata | undefined;
  private failure: PlinthError | undefined;
  private hasRequest = false;
  private ended = false;
  /** A stream's messages wait here for the handler, as Node would buffer sixteen of them. */
  private handlerBusy = false;
  private heldBack: (() => void) | undefined;

  constructor(
    private readonly edge: Edge,
    private readonly method: ServerMethodDefinition<unknown, unknown>,
    /** Unset for health and reflection. */
    readonly rules: MethodRules | undefined,
    private readonly call: ServerInterceptingCallInterface,
  ) {
    const cap = rules ? { name: rules.sizeLimit, bytes: edge.limits[rules.sizeLimit] } : KEYLESS_CAP;
    this.uploads = new Uploads(edge.inFlight, cap, edge.limits, (error) => this.end(error));
    watchMessageSizes(call, (bytes) => this.ended || this.uploads.announce(bytes));
    boundInflation(call, cap.bytes, edge.inFlight.inflation);

    // grpc-js sends its own failures, such as a passed deadline, past the interceptors.
    const send = call.sendStatus.bind(call);
    call.sendStatus = (sent) => send(this.ended ? sent : this.conclude(sent));

    this.intercepted = new ServerInterceptingCall(call, {
      start: (next) =>
        next({
          onReceiveMetadata: (metadata, pass) => this.admit(metadata, pass),
          onReceiveMessage: (bytes, pass) => this.receive(bytes, pass),
          onReceiveHalfClose: (pass) => this.halfClose(pass),
          onCancel: () => this.ended || this.close(status.CANCELLED),
        }),
    });
  }

  get isStream(): boolean {
    return this.method.requestStream || this.method.responseStream;
  }

  /** A stream lives as long as the client likes, and so does a call whose request has not come. */
  get isLongLived(): boolean {
    return this.isStream || !this.hasRequest;
  }

  /** Ends the call if its key no longer opens the same site. */
  async recheck(): Promise<void> {
    if (!this.caller) return;
    try {
      const { site } = await this.authenticate();
      if (site.id !== this.caller.site.id) throw siteDeleted();
    } catch (error) {
      if (this.isLongLived) this.end(error);
    }
  }

  /** The handler has done with a stream's message, and can take the next. */
  messageHandled(): void {
    if (this.ended) return;
    this.uploads.releaseOldest();
    const { heldBack } = this;
    this.heldBack = undefined;
    this.handlerBusy = heldBack !== undefined;
    heldBack?.();
  }

  /** The error boundary: notes why the call fails. The status follows the messages already written. */
  fail(error: unknown): void {
    if (this.ended) return;
    const metadata = { request_id: this.requestId };
    const message = `the server failed; its log has the cause under request id ${this.requestId}`;
    this.failure ??=
      error instanceof PlinthError ? error : new PlinthError("INTERNAL", message, metadata, { cause: error });
  }

  /** Fails the call now, and stops its handler. */
  end(error: unknown): void {
    if (this.ended) return;
    this.fail(error);
    this.call.sendStatus({ code: status.UNKNOWN, details: "" });
    // A status waits behind messages that the client has not read. A second one makes grpc-js cancel the handler anyway.
    this.call.sendStatus({ code: status.UNKNOWN, details: "" });
  }

  private admit(metadata: Metadata, pass: (metadata: Metadata) => void): void {
    this.edge.openCalls.set(this.id, this);
    const given = firstText(metadata, "x-request-id");
    if (given && /^[\w.:-]{1,100}$/.test(given)) this.requestId = given;
    metadata.set(CALL_ID, this.id);
    this.credentials = metadata;
    if (!this.rules) {
      pass(metadata);
      return;
    }
    const { scope, sizeLimit } = this.rules;
    this.authenticate()
      .then((caller) => {
        this.caller = caller;
        requireScope(caller, scope);
        if (this.ended) return;
        if (sizeLimit === "file_message_bytes") widenWindow(this.call);
        pass(metadata);
      })
      .catch((error) => this.end(error));
  }

  private async authenticate(): Promise<Caller> {
    const key = /^Bearer +(\S+)$/i.exec(firstText(this.credentials, "authorization") ?? "")?.[1];
    if (!key)
      throw new PlinthError("API_KEY_INVALID", 'the call has no key; send the metadata "authorization: Bearer KEY"');
    return this.edge.authenticator.authenticate(key, firstText(this.credentials, "plinth-site"));
  }

  private receive(bytes: Buffer, pass: (bytes: Buffer) => void): void {
    if (this.ended) return;
    if (this.hasRequest && !this.method.requestStream)
      this.end(malformed("the method takes one request, and got more"));
    else this.uploads.arrive(bytes.length);
    if (this.ended) return;
    this.hasRequest = true;
    if (this.handlerBusy) this.heldBack = () => pass(bytes);
    else {
      this.handlerBusy = true;
      pass(bytes);
    }
  }

  private halfClose(pass: () => void): void {
    if (this.hasRequest || this.method.requestStream) pass();
    else this.end(malformed("the call ended without a whole request"));
  }

  private conclude(sent: SentStatus): SentStatus {
    if (sent.code !== status.OK) this.fail(this.explain(sent));
    const concluded = this.failure ? toStatus(this.failure) : { ...sent, metadata: sent.metadata ?? new Metadata() };
    concluded.metadata.set("x-request-id", this.requestId);
    this.close(concluded.code);
    return concluded;
  }

  /** Gives a reason to a failure that grpc-js or the health service made. */
  private explain({ code, details }: SentStatus): unknown {
    if (code === status.DEADLINE_EXCEEDED) return new PlinthError("DEADLINE_EXCEEDED", "the call's deadline passed");
    if (code === status.NOT_FOUND) return new PlinthError("NOT_FOUND", details, { kind: "service", name: "" });
    // It stops inflating at the limit, and does not say how much more there was.
    if (code === status.RESOURCE_EXHAUSTED) return this.uploads.tooLarge(Number(/\d+$/.exec(details)) + 1);
    return /compress|grpc-timeout/.test(details) ? malformed(details) : new Error(details);
  }

  private close(code: status): void {
    this.ended = true;
    this.uploads.releaseAll();
    this.edge.openCalls.delete(this.id);
    const { failure, caller } = this;
    // Neither the request nor the error's message is logged: either may quote what a user typed.
    const entry = {
      requestId: this.requestId,
      method: this.method.path,
      site: caller?.site.name,
      key: caller && (caller.key?.id ?? "root"),
      status: status[code],
      reason: failure?.reason,
      ms: Math.round((performance.now() - this.startedAt) * 10) / 10,
      err: failure?.cause,
    };
    this.edge.log[entry.err ? "error" : this.rules ? "info" : "debug"](entry, "call");
  }
}

function firstText(metadata: Metadata | undefined, key: string): string | undefined {
  return metadata?.get(key)[0]?.toString() || undefined;
}

function malformed(message: string): PlinthError {
  return new PlinthError("REQUEST_MALFORMED", message);
}
