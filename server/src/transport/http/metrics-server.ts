import { answerPlainly, type Route } from "../../api/route.js";
import type { Address } from "../../platform/settings/reader.js";
import type { Log } from "../../platform/telemetry/log.js";
import type { Metrics } from "../../platform/telemetry/metrics.js";
import type { TransportSettings } from "../settings.js";
import type { Certificates } from "../tls/certificate.js";
import { type HttpServer, listenHttp } from "./server.js";

interface Options {
  settings: TransportSettings;
  certificates: Certificates;
  isReady(): Promise<boolean>;
  log: Log;
}

/** Serves `/metrics` on an address of its own, as the HTTP address is public. */
export function serveMetrics(address: Address, metrics: Metrics, options: Options): Promise<HttpServer> {
  const { settings, certificates, isReady, log } = options;
  const poolSize = settings.databaseUrl ? settings.databaseConnections : 1;
  metrics.sample("ready", "1 if the database answers and the server is not stopping", async () =>
    Number(await isReady()),
  );
  metrics.sample("database_connections_max", "The size of the pool", () => poolSize);
  metrics.sample("workers_max", "The tasks that the heavy lane runs at once", () => settings.workers);
  metrics.gauge("tls_expiry_timestamp_seconds", "When the certificate in use expires", ["listener"], (gauge) => {
    for (const [listener, { expires }] of Object.entries(certificates))
      gauge.set({ listener }, expires.getTime() / 1000);
  });

  const { registry } = metrics;
  const scrape: Route = async (rest, { method }, response) => {
    if (rest) return void answerPlainly(response, 404);
    if (method !== "GET" && method !== "HEAD") return void answerPlainly(response, 405, { allow: "GET, HEAD" });
    try {
      const text = await registry.metrics();
      response.writeHead(200, { "content-type": registry.contentType }).end(text);
    } catch (err) {
      log.error({ err }, "the metrics could not be read");
      answerPlainly(response, 500);
    }
  };
  const listener = { address, variable: "PLINTH_METRICS_ADDRESS", certificate: certificates.metrics };
  return listenHttp(listener, { "/metrics": scrape }, isReady, 0);
}
