// Opens the listeners: gRPC on the API address, the services' routes on the public HTTP address, and metrics.
import type { Authenticator } from "../api/caller.js";
import type { Platform } from "../platform/index.js";
import { drainSeconds } from "../platform/lifecycle.js";
import type { Address } from "../platform/settings/reader.js";
import { DatabaseProbe } from "../platform/telemetry/database-probe.js";
import type { EndpointTable } from "./admission/endpoints.js";
import { RpcServer } from "./grpc/server.js";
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
  { authenticator, certificates }: { authenticator: Authenticator; certificates: Certificates },
): Promise<Listeners> {
  const { settings, endpoints, lifecycle, telemetry, log } = host;
  const probe = new DatabaseProbe(host.database, settings.databaseUrl, log);
  const health = new Health(() => probe.answers());
  const isReady = () => health.isReady();
  const rpc = new RpcServer(settings, endpoints, authenticator, log, health, telemetry);
  authenticator.onAccessEnded(() => rpc.recheckKeys());

  const metrics =
    settings.metricsAddress &&
    telemetry?.metrics &&
    (await serveMetrics(settings.metricsAddress, telemetry.metrics, { settings, certificates, isReady, log }));
  lifecycle.onStop(async () => metrics?.stop());

  const listener = { address: settings.httpAddress, variable: "PLINTH_HTTP_ADDRESS", certificate: certificates.http };
  const routes = observeRoutes(endpoints.routes, telemetry);
  const http = await listenHttp(listener, routes, isReady, drainSeconds(settings.shutdownSeconds));
  endpoints.baseUrl = settings.publicUrl ?? urlOf(http);
  // Both listeners drain at the same time.
  lifecycle.onStop(async () => void (await Promise.all([rpc.stop(), http.stop()])));
  return { grpcAddress: await rpc.listen(certificates.grpc), http, metrics };
}
