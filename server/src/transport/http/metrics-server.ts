import { answerPlainly, type Route } from "../../api/route.js";
import type { Platform } from "../../platform/index.js";
import type { TransportSettings } from "../settings.js";
import type { Certificates } from "../tls/certificate.js";
import { type HttpServer, listenHttp } from "./server.js";

/** Serves `/metrics`, if metrics are on. They have an address of their own, as the HTTP address is public. */
export async function serveMetrics(
  { settings, telemetry, log }: Platform & { settings: TransportSettings },
  certificates: Certificates,
  isReady: () => Promise<boolean>,
): Promise<HttpServer | undefined> {
  const [address, metrics] = [settings.metricsAddress, telemetry?.metrics];
  if (!address || !metrics) return undefined;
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
