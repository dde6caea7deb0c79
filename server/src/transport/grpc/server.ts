import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { BinaryWriter } from "@bufbuild/protobuf/wire";
import { logVerbosity, Server, ServerInterceptingCall, type ServerInterceptor, setLogVerbosity } from "@grpc/grpc-js";
import { HealthDefinition } from "#grpc/health/v1/health.js";
import type { Authenticator, Caller, CallLocally, Handlers, ServiceDefinition } from "../../api/context.js";
import { StartupError, shuttingDown } from "../../api/errors.js";
import type { Settings } from "../../config/settings.js";
import { freeingSpace } from "../../platform/db/reserve-access.js";
import { drainSeconds } from "../../platform/lifecycle.js";
import type { Address } from "../../platform/settings-reader.js";
import type { Log } from "../../platform/telemetry/log.js";
import type { Telemetry } from "../../platform/telemetry/telemetry.js";
import { ConcurrencyLimiter } from "../admission/concurrency-limiter.js";
import { loadRules } from "../admission/descriptors.js";
import { localCaller } from "../admission/local-client.js";
import type { Certificate } from "../tls/certificate.js";
import { grpcCredentials } from "../tls/grpc-credentials.js";
import { Connections } from "./connections.js";
import type { Health } from "./health.js";
import { dropDistantDeadlines, listenersOf } from "./http2-stream.js";
import { type Edge, type Method, OpenCall } from "./open-call.js";
import { reflectionMethods } from "./reflection.js";
import { InFlightBytes } from "./uploads.js";

const RECHECK_MS = 1000;
const DRAIN_POLL_MS = 20;
const LAST_STATUS_MS = 100;
const HANG_UP_MS = 1000;
const KEPT_WRITER_BYTES = 64 * 1024;

/** The methods that work on a full disk. All are unary. */
const FREES_SPACE = /^(Delete|Purge|Discard)/;

/** The gRPC server: Plinth's services behind the edge, with health and reflection. */
export class RpcServer {
  readonly callLocally: CallLocally;
  private readonly rules = loadRules();
  private readonly serviceNames: string[] = [];
  private readonly methods = new Map<string, Method>();
  private readonly edge: Edge;
  private readonly server: Server;
  private readonly connections: Connections;
  private spareWriter: BinaryWriter | undefined;
  private recheckTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly settings: Settings,
    authenticator: Authenticator,
    log: Log,
    private readonly health: Health,
    telemetry: Telemetry | undefined,
  ) {
    const { limits, inFlightBytes, overload } = settings;
    this.edge = {
      authenticator,
      limits,
      log,
      inFlight: new InFlightBytes(inFlightBytes),
      openCalls: new Set(),
      telemetry,
      places: new ConcurrencyLimiter(overload),
    };
    this.connections = new Connections(overload.connectionAgeSeconds);
    this.callLocally = localCaller(this.methods, limits);
    // Only an interceptor sees a call before its body is read. This one serves it, and passes nothing on.
    const interceptor: ServerInterceptor = ({ path }, call) => {
      void new OpenCall(this.edge, this.methods.get(path) as Method, call).serve();
      return new ServerInterceptingCall(call, { start() {} });
    };
    // Its plain-text lines would break the JSON log, and tell nothing that is not thrown too.
    if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
    this.server = new Server({
      interceptors: [interceptor],
      // Each call gets its own cap.
      "grpc.max_receive_message_length": -1,
      // There is no "grpc.max_concurrent_streams": past it a client queues calls silently. CallPlaces refuses them.
      "grpc.keepalive_time_ms": overload.keepaliveSeconds * 1000,
      "grpc.keepalive_timeout_ms": overload.keepaliveSeconds * 1000,
      "grpc.enable_channelz": 0,
    });
  }

  add<Service extends ServiceDefinition>(service: Service, handlers: Handlers<Service>): void {
    for (const [key, { name, requestStream, responseStream, requestType, responseType }] of Object.entries(
      service.methods,
    )) {
      const path = `/${service.fullName}/${name}`;
      const encode = (response: never) => this.encode(responseType, response);
      const handler = handlers[key] as Method["handle"];
      const handle: Method["handle"] = FREES_SPACE.test(name)
        ? (request, context) => freeingSpace(async () => handler(request, context))
        : handler;
      this.register({ path, requestStream, responseStream, decode: requestType.decode, encode, handle });
    }
    this.serviceNames.push(service.fullName);
    this.health.add(service.fullName);
  }

  /** Returns the address with its real port. */
  async listen(certificate: Certificate | undefined): Promise<Address> {
    this.add(HealthDefinition, this.health.handlers());
    for (const method of reflectionMethods(this.serviceNames)) this.register(method);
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

  /** Reuses one writer, as its buffer is costly to allocate and to collect. */
  private encode(type: ServiceDefinition["methods"][string]["responseType"], response: never): Uint8Array {
    const writer = this.spareWriter ?? new BinaryWriter();
    this.spareWriter = undefined;
    const bytes = type.encode(type.fromPartial(response) as never, writer).finish();
    if (bytes.length <= KEPT_WRITER_BYTES) this.spareWriter = writer;
    return bytes;
  }

  private register(method: Omit<Method, "rules">): void {
    this.methods.set(method.path, { ...method, rules: this.rules.get(method.path) });
    const asItIs = (bytes: Buffer) => bytes;
    this.server.register(method.path, () => {}, asItIs, asItIs, "bidi");
  }
}
