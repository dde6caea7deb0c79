// Opens the listeners: gRPC and the Connect protocol on the API address, the services' routes on the public HTTP
// address, and metrics.

import { HealthDefinition } from "#grpc/health/v1/health.js";
import type { Authenticator, ResolveSession } from "../api/caller.js";
import type { Platform } from "../platform/index.js";
import { drainSeconds } from "../platform/lifecycle.js";
import type { Address } from "../platform/settings/reader.js";
import { DatabaseProbe } from "../platform/telemetry/database-probe.js";
import { Admission } from "./admission/admission.js";
import type { EndpointTable } from "./admission/endpoints.js";
import { ApiListener } from "./api-listener.js";
import { Http1Server } from "./connect/http1-server.js";
import { connectRouter, overHttp2 } from "./connect/router.js";
import { GrpcServer } from "./grpc/server.js";
import { Health } from "./health.js";
import { serveMetrics } from "./http/metrics-server.js";
import { observeRoutes } from "./http/route-telemetry.js";
import { type HttpServer, listenHttp, urlOf } from "./http/server.js";
import type { TransportSettings } from "./settings.js";
import type { Certificates } from "./tls/certificate.js";

export interface Listeners {
  grpcAddress: Address;
  http: HttpServer;
  metrics: HttpServer | undefined;
}

export interface RunningServer extends Listeners {
  /** The file that holds the root key, unless the settings gave the key. */
  rootKeyFile: string | undefined;
  stop(): Promise<void>;
}

export async function listen(
  host: Platform & { settings: TransportSettings; endpoints: EndpointTable },
  {
    certificates,
    ...callers
  }: { authenticator: Authenticator; resolveSession: ResolveSession; certificates: Certificates },
): Promise<Listeners> {
  const { settings, endpoints, lifecycle, telemetry, log } = host;
  const probe = new DatabaseProbe(host.database, settings.databaseUrl, log);
  const health = new Health(endpoints.serviceNames, () => probe.answers());
  endpoints.addService(HealthDefinition, health.handlers());
  const isReady = () => health.isReady();
  const secondsToDrain = drainSeconds(settings.shutdownSeconds);

  const metrics = await serveMetrics(host, certificates, isReady);
  lifecycle.onStop(async () => metrics?.stop());

  const listener = { address: settings.httpAddress, variable: "PLINTH_HTTP_ADDRESS", certificate: certificates.http };
  const routes = observeRoutes(endpoints.routes, telemetry);
  const http = await listenHttp(listener, routes, isReady, secondsToDrain);
  endpoints.baseUrl = settings.publicUrl ?? urlOf(http);

  const admission = new Admission(settings, callers, host);
  const router = connectRouter(settings, endpoints, admission);
  const http1 = new Http1Server(settings.connectionAgeSeconds, router);
  const grpc = new GrpcServer(settings, endpoints, admission, overHttp2(router));
  const api = new ApiListener(settings, certificates.grpc, { http1, http2: grpc });
  lifecycle.onStop(async () => {
    health.drain();
    await Promise.all([admission.drain([api, grpc, http1], secondsToDrain), http.stop()]);
  });
  return { grpcAddress: await api.listen(), http, metrics };
}
