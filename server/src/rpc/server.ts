import { setTimeout as sleep } from "node:timers/promises";
import { logVerbosity, type ServerInterceptor, setLogVerbosity } from "@grpc/grpc-js";
import {
  type ChannelOptions,
  createServer,
  ServerError,
  type ServerMiddleware,
  Status,
  type TsProtoServiceDefinition,
} from "nice-grpc";
import { HealthDefinition, HealthServiceImpl, HealthState } from "nice-grpc-server-health";
import { ServerReflection } from "nice-grpc-server-reflection";
import { PlinthError, StartupError, shuttingDown } from "../errors.js";
import type { Log } from "../log.js";
import type { Address, Settings } from "../settings.js";
import type { Authenticator, Handlers } from "./context.js";
import { loadDescriptors } from "./descriptors.js";
import { CALL_ID, type Edge, OpenCall } from "./open-call.js";
import { reflectionServices } from "./reflection.js";
import { checkRequest } from "./request-check.js";
import { InFlightBytes } from "./uploads.js";

const RECHECK_MS = 1000;

/** The gRPC server: Plinth's services behind the edge, with health and reflection. */
export class RpcServer {
  private readonly descriptors = loadDescriptors();
  private readonly health = HealthState();
  private readonly serviceNames: string[] = [];
  /** By path. grpc-js hands the bytes on as they are, so that they can be checked before they are decoded. */
  private readonly decoders = new Map<string, (bytes: Buffer) => unknown>();
  private readonly edge: Edge;
  private readonly server;
  private recheckTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly settings: Settings,
    authenticator: Authenticator,
    log: Log,
  ) {
    const { limits, inFlightBytes } = settings;
    this.edge = { authenticator, limits, log, inFlight: new InFlightBytes(inFlightBytes), openCalls: new Map() };
    const interceptor: ServerInterceptor = (method, call) =>
      new OpenCall(this.edge, method, this.descriptors.methods.get(method.path), call).intercepted;
    // Its plain-text lines would break the JSON log, and tell nothing that is not thrown too.
    if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
    this.health.setMaxListeners(0);
    this.server = createServer({
      interceptors: [interceptor],
      // Each call gets its own cap.
      "grpc.max_receive_message_length": -1,
      "grpc.max_concurrent_streams": 1000,
      // Finds the streams of clients that vanished.
      "grpc.keepalive_time_ms": 60_000,
      "grpc.enable_channelz": 0,
    } as ChannelOptions).use(this.middleware());
  }

  add<Service extends TsProtoServiceDefinition>(service: Service, handlers: Handlers<Service>): void {
    this.register(service, handlers);
    this.serviceNames.push(service.fullName);
    this.health.setStatus("healthy", service.fullName);
  }

  /** Returns the address with its real port. */
  async listen(): Promise<Address> {
    this.add(HealthDefinition, HealthServiceImpl(this.health));
    const reflection = ServerReflection(this.descriptors.bytes, this.serviceNames);
    for (const service of reflectionServices()) this.register(service, reflection);
    const { host, port: wanted } = this.settings.grpcAddress;
    const port = await this.server.listen(`${host}:${wanted}`).catch((error: Error) => {
      throw new StartupError(`Cannot listen on ${host}:${wanted} (PLINTH_GRPC_ADDRESS): ${error.message}`);
    });
    this.recheckTimer = setInterval(() => this.recheckKeys(), RECHECK_MS);
    return { host, port };
  }

  /** Ends the open streams whose key was revoked or has expired. */
  recheckKeys(): void {
    for (const call of this.edge.openCalls.values()) if (call.isLongLived) void call.recheck();
  }

  /** Takes no more calls, ends the streams that have no end of their own, and lets the other calls finish. */
  async stop(): Promise<void> {
    clearInterval(this.recheckTimer);
    for (const service of ["", ...this.serviceNames]) this.health.setStatus("unhealthy", service);
    const drained = this.server.shutdown().then(() => true);
    const within = (ms: number) => Promise.race([drained, sleep(ms, false, { ref: false })]);
    // A turn of the event loop, in which health watchers are told.
    await sleep(0);
    for (const call of this.edge.openCalls.values()) if (call.isStream) call.end(shuttingDown());
    if (await within(this.settings.shutdownSeconds * 1000)) return;
    for (const call of this.edge.openCalls.values()) call.end(shuttingDown());
    if (!(await within(250))) this.server.forceShutdown();
  }

  private register(service: TsProtoServiceDefinition, handlers: object): void {
    const undecoded = Object.entries(service.methods).map(([key, method]) => {
      this.decoders.set(`/${service.fullName}/${method.name}`, method.requestType.decode);
      return [key, { ...method, requestType: { ...method.requestType, decode: (bytes: Buffer) => bytes } }];
    });
    this.server.add({ ...service, methods: Object.fromEntries(undecoded) }, handlers as never);
  }

  /** Checks and decodes requests, hands the caller to the handler, and catches what it throws. */
  private middleware(): ServerMiddleware {
    const { edge, decoders } = this;
    return async function* (call, context) {
      const open = edge.openCalls.get(context.metadata.get(CALL_ID) ?? "");
      if (!open) throw new ServerError(Status.CANCELLED, "the call has ended");
      const decode = (bytes: Buffer) => {
        if (open.rules) checkRequest(open.rules.input, bytes, edge.limits);
        try {
          return decoders.get(call.method.path)?.(bytes);
        } catch {
          throw new PlinthError("REQUEST_MALFORMED", "the request cannot be decoded");
        }
      };
      async function* decodeEach(stream: AsyncIterable<Buffer>) {
        for await (const bytes of stream) {
          yield decode(bytes);
          open?.messageHandled();
        }
      }
      try {
        const request = call.requestStream
          ? decodeEach(call.request as AsyncIterable<Buffer>)
          : decode(call.request as Buffer);
        return yield* call.next(request as never, Object.assign(context, { caller: open.caller }));
      } catch (error) {
        if (error instanceof ServerError) throw error;
        open.fail(error);
        // The status that is sent comes from the failure just noted.
        throw new ServerError(Status.UNKNOWN, "");
      }
    };
  }
}
