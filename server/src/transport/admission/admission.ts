// Admission is the one path from a transport to a handler. `OpenCall` takes each call through these steps:
//
// 1. On the headers alone, it looks up the key, takes a permit, counts against the rate limit and checks the scope.
//    If the call acts for a user, it then looks up the session.
// 2. It checks each message's announced size against the method's limit and the bytes in flight.
// 3. It checks the message's bytes against the descriptor, and decodes them.
// 4. It runs the handler in a call scope.
// 5. It turns the result or the error into a status, and records the log line, the metrics and the span.
//
// This file holds what the calls share, and what is done to all open calls: rechecking their keys and sessions, and draining.
import { setTimeout as sleep } from "node:timers/promises";
import type { Caller } from "../../api/caller.js";
import { shuttingDown } from "../../api/errors.js";
import type { Platform } from "../../platform/index.js";
import type { TransportSettings } from "../settings.js";
import { ConcurrencyLimiter } from "./concurrency-limiter.js";
import { InFlightBytes } from "./in-flight-bytes.js";
import type { Method } from "./method.js";
import { OpenCall, type SharedState } from "./open-call.js";
import type { Transport, TransportCall } from "./transport-call.js";

const RECHECK_MS = 1000;
const DRAIN_POLL_MS = 20;
/** After a drain, clients get between these times to read their last statuses and close their connections. */
const MIN_CLOSE_MS = 100;
const MAX_CLOSE_MS = 1000;

export class Admission {
  private readonly shared: SharedState;
  private readonly recheckTimer = setInterval(() => this.recheckKeys(), RECHECK_MS);

  constructor(
    settings: Pick<TransportSettings, "limits" | "inFlightBytes" | "openCalls" | "openStreams">,
    { authenticator, resolveSession }: Pick<SharedState, "authenticator" | "resolveSession">,
    { log, telemetry }: Pick<Platform, "log" | "telemetry">,
  ) {
    this.shared = {
      authenticator,
      resolveSession,
      log,
      telemetry,
      limits: settings.limits,
      limiter: new ConcurrencyLimiter(settings),
      inFlight: new InFlightBytes(settings.inFlightBytes),
      isDraining: false,
      openCalls: new Set(),
    };
    authenticator.onAccessEnded(() => this.recheckKeys());
  }

  /** Serves a call from its headers to its status. Every failure becomes the call's status. */
  serve(method: Method, call: TransportCall): void {
    new OpenCall(this.shared, method, call).serve();
  }

  /** Takes no more calls, ends the streams that would never end, and gives the other calls `seconds` to finish. */
  async drain(transports: Transport[], seconds: number): Promise<void> {
    const { openCalls } = this.shared;
    this.shared.isDraining = true;
    for (const transport of transports) transport.stopAccepting();
    // Health watchers need one iteration of the event loop to send their last response.
    await sleep(0);
    for (const call of openCalls) if (call.isEndless) call.fail(shuttingDown());
    const deadline = performance.now() + seconds * 1000;
    const msLeft = () => Math.max(deadline - performance.now(), 0);
    while (transports.some((transport) => transport.hasUnsentResponses) && msLeft())
      await sleep(Math.min(DRAIN_POLL_MS, msLeft()));
    for (const call of openCalls) call.fail(shuttingDown());
    clearInterval(this.recheckTimer);
    const graceMs = Math.min(Math.max(msLeft(), MIN_CLOSE_MS), MAX_CLOSE_MS);
    await Promise.all(transports.map((transport) => transport.close(graceMs)));
  }

  /** Ends the long-lived calls whose key was revoked or has expired, or whose session has ended. */
  private recheckKeys(): void {
    const lookups = new Map<string, Promise<Caller>>();
    for (const call of this.shared.openCalls) if (call.isLongLived) void call.recheck(lookups);
  }
}
