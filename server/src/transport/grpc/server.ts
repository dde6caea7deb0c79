import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { logVerbosity, Server, ServerInterceptingCall, type ServerInterceptor, setLogVerbosity } from "@grpc/grpc-js";
import { HealthDefinition } from "#grpc/health/v1/health.js";
import type { Authenticator, Caller } from "../../api/caller.js";
import { StartupError, shuttingDown } from "../../api/errors.js";
import { drainSeconds } from "../../platform/lifecycle.js";
import type { Address } from "../../platform/settings/reader.js";
import type { Log } from "../../platform/telemetry/log.js";
import type { Telemetry } from "../../platform/telemetry/telemetry.js";
import { ConcurrencyLimiter } from "../admission/concurrency-limiter.js";
import type { EndpointTable } from "../admission/endpoints.js";
import type { Method } from "../admission/method.js";
import type { Health } from "../health.js";
import type { TransportSettings } from "../settings.js";
import type { Certificate } from "../tls/certificate.js";
import { Connections } from "./connections.js";
import { grpcCredentials } from "./credentials.js";
import { dropDistantDeadlines, listenersOf } from "./http2-stream.js";
import { type Edge, OpenCall } from "./open-call.js";
import { reflectionMethods } from "./reflection.js";
import { InFlightBytes } from "./uploads.js";

const RECHECK_MS = 1000;
const DRAIN_POLL_MS = 20;
const LAST_STATUS_MS = 100;
const HANG_UP_MS = 1000;

/** The gRPC server: Plinth's services behind the edge, with health and reflection. */
export class RpcServer {
  private readonly edge: Edge;
  private readonly server: Server;
  private readonly connections: Connections;
  private recheckTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly settings: TransportSettings,
    private readonly endpoints: EndpointTable,
    authenticator: Authenticator,
    log: Log,
    private readonly health: Health,
    telemetry: Telemetry | undefined,
  ) {
    const { limits, inFlightBytes } = settings;
    this.edge = {
      authenticator,
      limits,
      log,
      inFlight: new InFlightBytes(inFlightBytes),
      openCalls: new Set(),
      telemetry,
      places: new ConcurrencyLimiter(settings),
    };
    this.connections = new Connections(settings.connectionAgeSeconds);
    // Only an interceptor sees a call before its body is read. This one serves it, and passes nothing on.
    const interceptor: ServerInterceptor = ({ path }, call) => {
      void new OpenCall(this.edge, endpoints.methods.get(path) as Method, call).serve();
      return new ServerInterceptingCall(call, { start() {} });
    };
    // Its plain-text lines would break the JSON log, and tell nothing that is not thrown too.
    if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
    this.server = new Server({
      interceptors: [interceptor],
      // Each call gets its own cap.
      "grpc.max_receive_message_length": -1,
      // There is no "grpc.max_concurrent_streams": past it a client queues calls silently. The concurrency limiter refuses them.
      "grpc.keepalive_time_ms": settings.keepaliveSeconds * 1000,
      "grpc.keepalive_timeout_ms": settings.keepaliveSeconds * 1000,
      "grpc.enable_channelz": 0,
    });
  }

  /** Returns the address with its real port. */
  async listen(certificate: Certificate | undefined): Promise<Address> {
    const { methods, serviceNames } = this.endpoints;
    this.endpoints.addService(HealthDefinition, this.health.handlers());
    for (const name of serviceNames) this.health.add(name);
    for (const method of reflectionMethods(serviceNames)) methods.set(method.path, method);
    const asItIs = (bytes: Buffer) => bytes;
    for (const path of methods.keys()) this.server.register(path, () => {}, asItIs, asItIs, "bidi");
    const { host, port: wanted } = this.settings.grpcAddress;
    const bind = promisify(this.server.bindAsync.bind(this.server));
    const port = await bind(`${host}:${wanted}`, grpcCredentials(certificate)).catch((error: Error) => {
      throw new StartupError(`Cannot listen on ${host}:${wanted} (PLINTH_GRPC_ADDRESS): ${error.message}`);
    });
    for (const listener of listenersOf(this.server)) {
      this.connections.manage(listener);
      dropDistantDeadlines(listener);
    }
    this.recheckTimer = setInterval(() => this.recheckKeys(), RECHECK_MS);
    return { host, port };
  }

  /** Ends the open streams whose key was revoked or has expired. */
  recheckKeys(): void {
    const lookUps = new Map<string, Promise<Caller>>();
    for (const call of this.edge.openCalls) if (call.isLongLived) void call.recheck(lookUps);
  }

  /** Takes no more calls, ends the streams that have no end of their own, and lets the other calls finish. */
  async stop(): Promise<void> {
    await this.drain();
    clearInterval(this.recheckTimer);
  }

  private async drain(): Promise<void> {
    this.health.drain();
    const drained = new Promise((resolve) => this.server.tryShutdown(() => resolve(true)));
    const within = (ms: number) => Promise.race([drained, sleep(ms, false, { ref: false })]);
    // A turn of the event loop, in which health watchers are told.
    await sleep(0);
    for (const call of this.edge.openCalls) if (call.isEndless) call.fail(shuttingDown());
    const deadline = performance.now() + drainSeconds(this.settings.shutdownSeconds) * 1000;
    const left = () => Math.max(deadline - performance.now(), 0);
    while (this.connections.isAnswering && left()) await sleep(Math.min(DRAIN_POLL_MS, left()));
    for (const call of this.edge.openCalls) call.fail(shuttingDown());
    // A client closes its connection once it has read everything. One that never does must not delay the stop.
    if (!(await within(Math.min(Math.max(left(), LAST_STATUS_MS), HANG_UP_MS)))) this.server.forceShutdown();
  }
}
