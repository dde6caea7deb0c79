import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import {
  logVerbosity,
  Server,
  ServerCredentials,
  ServerInterceptingCall,
  type ServerInterceptor,
  setLogVerbosity,
} from "@grpc/grpc-js";
import { StartupError } from "../../api/errors.js";
import type { Address } from "../../platform/settings/reader.js";
import type { Admission } from "../admission/admission.js";
import type { EndpointTable } from "../admission/endpoints.js";
import type { Method } from "../admission/method.js";
import type { Transport } from "../admission/transport-call.js";
import type { TransportSettings } from "../settings.js";
import type { Certificate } from "../tls/certificate.js";
import { GrpcCall } from "./call.js";
import { Connections } from "./connections.js";
import { patchHttp2Servers, ReloadingCredentials } from "./internals.js";
import { reflectionMethods } from "./reflection.js";

/** Serves the endpoints' methods and reflection over gRPC, by passing each call to admission. */
export class GrpcServer implements Transport {
  private readonly server: Server;
  private readonly connections: Connections;
  private closed: Promise<boolean> | undefined;

  constructor(
    private readonly settings: TransportSettings,
    endpoints: EndpointTable,
    admission: Admission,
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
  }

  get hasUnsentResponses(): boolean {
    return this.connections.hasUnsentResponses;
  }

  /** Returns the address with its real port. */
  async listen(certificate: Certificate | undefined): Promise<Address> {
    const { host, port } = this.settings.grpcAddress;
    const credentials = certificate ? new ReloadingCredentials(certificate) : ServerCredentials.createInsecure();
    const bind = promisify(this.server.bindAsync.bind(this.server));
    const boundPort = await bind(`${host}:${port}`, credentials).catch((error: Error) => {
      throw new StartupError(`Cannot listen on ${host}:${port} (PLINTH_GRPC_ADDRESS): ${error.message}`);
    });
    for (const http2Server of patchHttp2Servers(this.server))
      http2Server.on("session", (session) => this.connections.track(session));
    return { host, port: boundPort };
  }

  stopAccepting(): void {
    this.closed = new Promise((resolve) => this.server.tryShutdown(() => resolve(true)));
  }

  async close(graceMs: number): Promise<void> {
    if (!(await Promise.race([this.closed, sleep(graceMs, false, { ref: false })]))) this.server.forceShutdown();
  }
}
