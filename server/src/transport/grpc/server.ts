import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type ConnectionInjector,
  logVerbosity,
  Server,
  ServerCredentials,
  ServerInterceptingCall,
  type ServerInterceptor,
  setLogVerbosity,
} from "@grpc/grpc-js";
import type { Admission } from "../admission/admission.js";
import type { EndpointTable } from "../admission/endpoints.js";
import type { Method } from "../admission/method.js";
import type { Transport } from "../admission/transport-call.js";
import type { TransportSettings } from "../settings.js";
import { GrpcCall } from "./call.js";
import { Connections } from "./connections.js";
import { patchHttp2Server, type StreamHandler } from "./internals.js";
import { reflectionMethods } from "./reflection.js";

/**
 * Serves the HTTP/2 connections of the API address. It passes each gRPC call to admission, reflection's too, and any
 * other stream to `onOtherStream`.
 */
export class GrpcServer implements Transport {
  private readonly server: Server;
  private readonly connections: Connections;
  private readonly injector: ConnectionInjector;
  private closed: Promise<boolean> | undefined;

  constructor(
    settings: TransportSettings,
    endpoints: EndpointTable,
    admission: Admission,
    onOtherStream: StreamHandler,
  ) {
    const methods = new Map(endpoints.methods);
    for (const method of reflectionMethods(endpoints.serviceNames)) methods.set(method.path, method);
    this.connections = new Connections(settings.connectionAgeSeconds);
    // Only an interceptor sees a call before its body is read. This one serves the call, and passes nothing on.
    const interceptor: ServerInterceptor = ({ path }, call) => {
      admission.serve(methods.get(path) as Method, new GrpcCall(call));
      return new ServerInterceptingCall(call, { start() {} });
    };
    // The plain-text lines of grpc-js would break the JSON log, and tell nothing that is not thrown too.
    if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
    this.server = new Server({
      interceptors: [interceptor],
      // Admission applies each method's own size limit.
      "grpc.max_receive_message_length": -1,
      // "grpc.max_concurrent_streams" is not set, as a client queues calls silently past it. Admission refuses them.
      "grpc.keepalive_time_ms": settings.keepaliveSeconds * 1000,
      "grpc.keepalive_timeout_ms": settings.keepaliveSeconds * 1000,
      "grpc.enable_channelz": 0,
    });
    const identity = (bytes: Buffer) => bytes;
    for (const path of methods.keys()) this.server.register(path, () => {}, identity, identity, "bidi");
    this.injector = this.server.createConnectionInjector(ServerCredentials.createInsecure());
    patchHttp2Server(this.server, onOtherStream).on("session", (session) => this.connections.track(session));
  }

  get hasUnsentResponses(): boolean {
    return this.connections.hasUnsentResponses;
  }

  /** Takes over a connection that speaks HTTP/2. The listener has dealt with TLS. */
  accept(socket: Socket): void {
    this.injector.injectConnection(socket);
  }

  stopAccepting(): void {
    this.closed = new Promise((resolve) => this.server.tryShutdown(() => resolve(true)));
  }

  async close(graceMs: number): Promise<void> {
    if (!(await Promise.race([this.closed, sleep(graceMs, false, { ref: false })]))) this.server.forceShutdown();
  }
}
