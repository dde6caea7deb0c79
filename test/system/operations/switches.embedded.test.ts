import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { warnOfExposure } from "../../../server/dist/transport/tls/exposure.js";
import { deliver, store, stored, visit } from "../../support/delivery.ts";
import { quadrants } from "../../support/images.ts";
import { newFolder, ownServer } from "../../support/plinth.ts";
import { startCollector } from "./support.ts";

const ENDPOINT = { OTEL_EXPORTER_OTLP_ENDPOINT: "http://127.0.0.1:4318" };

test.each([
  [{}, false],
  [ENDPOINT, true],
  [{ OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: "https://127.0.0.1/v1/traces" }, true],
  [{ OTEL_TRACES_EXPORTER: "otlp" }, true],
  [{ ...ENDPOINT, OTEL_TRACES_EXPORTER: "none", OTEL_EXPORTER_OTLP_PROTOCOL: "grpc" }, false],
  [{ ...ENDPOINT, OTEL_SDK_DISABLED: "TRUE" }, false],
  [{ ...ENDPOINT, OTEL_EXPORTER_OTLP_PROTOCOL: "grpc", OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: "http/protobuf" }, true],
])("with %j, tracing is %s", (env, isTraced) => {
  expect(readSettings(env).isTraced).toBe(isTraced);
});

test.each([
  [{ ...ENDPOINT, OTEL_EXPORTER_OTLP_PROTOCOL: "grpc" }, "OTEL_EXPORTER_OTLP_PROTOCOL must be one of http/protobuf"],
  [{ OTEL_EXPORTER_OTLP_ENDPOINT: "collector:4318" }, "OTEL_EXPORTER_OTLP_ENDPOINT must be an http or https URL"],
  [{ OTEL_TRACES_EXPORTER: "zipkin" }, "OTEL_TRACES_EXPORTER must be one of otlp, none"],
  [{ PLINTH_METRICS_ADDRESS: "9464" }, "PLINTH_METRICS_ADDRESS must be host:port"],
  [{ PLINTH_HTTP_TLS_CERT: "a.pem" }, "PLINTH_HTTP_TLS_CERT needs PLINTH_HTTP_TLS_KEY"],
  [{ PLINTH_GRPC_TLS_CLIENT_CA: "a.pem" }, "CLIENT_CA needs PLINTH_GRPC_TLS_CERT and PLINTH_GRPC_TLS_KEY"],
  [{ PLINTH_GRPC_TLS_CERT: "a.pem", PLINTH_GRPC_TLS_KEY: "-----BEGIN x" }, "must be a file's path, not its contents"],
  [{ PLINTH_METRICS_TLS_CERT: "a.pem", PLINTH_METRICS_TLS_KEY: "b.pem" }, "needs PLINTH_METRICS_ADDRESS"],
])("%j is refused", (env, message) => {
  expect(() => readSettings(env)).toThrow(message);
});

test.each([
  [{}, []],
  [{ PLINTH_GRPC_ADDRESS: "[::1]:1", PLINTH_HTTP_ADDRESS: "localhost:1", PLINTH_METRICS_ADDRESS: "127.8.0.1:1" }, []],
  [{ PLINTH_GRPC_ADDRESS: "0.0.0.0:1", PLINTH_METRICS_ADDRESS: "[::]:1" }, ["grpc", "metrics"]],
  [{ PLINTH_HTTP_ADDRESS: "127.example:1" }, ["http"]],
  [{ PLINTH_GRPC_ADDRESS: "0.0.0.0:1", PLINTH_GRPC_TLS_CERT: "a.pem", PLINTH_GRPC_TLS_KEY: "b.pem" }, []],
])("with %j, the warning of no TLS is for %j", (env, listeners) => {
  const warned = [];
  warnOfExposure(readSettings(env), { warn: ({ listener }) => warned.push(listener) });
  expect(warned).toEqual(listeners);
});

/** With these Node options, a server logs at its exit the telemetry packages that it loaded. */
function reportingPackages() {
  const script = join(newFolder(), "report.cjs");
  writeFileSync(
    script,
    `if (require("node:worker_threads").isMainThread && !process.send) process.on("exit", () => {
      const packages = new Set(Object.keys(require.cache).join().match(/prom-client|@opentelemetry/g));
      require("node:fs").writeSync(2, JSON.stringify({ packages: [...packages] }) + "\\n");
    });`,
  );
  return { NODE_OPTIONS: `--require ${JSON.stringify(script)}` };
}
const packagesOf = (server) => server.log().find(({ packages }) => packages).packages;

test("with metrics and traces off, their packages are not loaded", async () => {
  const server = await ownServer(reportingPackages());
  await server.root.sites.getCaller({});
  await server.stop();
  expect(packagesOf(server)).toEqual([]);
});

test("a failed image's log line names its trace, and a collector that refuses costs only a warning", async () => {
  const collector = Object.assign(await startCollector(), { status: 400 });
  const server = await ownServer({
    ...reportingPackages(),
    OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
    OTEL_BSP_SCHEDULE_DELAY: "10",
  });
  const source = stored(await store(server.root, await quadrants(60, 40).png().toBuffer()));
  const url = await deliver(server.root, source);
  rmSync(join(server.settings.PLINTH_DATA_DIR, "blobs"), { recursive: true });
  const traceId = "ab".repeat(16);
  const { status } = await visit(url, { traceparent: `00-${traceId}-${"cd".repeat(8)}-01` });
  expect(status).toBeGreaterThanOrEqual(500);
  await expect
    .poll(server.log)
    .toContainEqual(expect.objectContaining({ msg: "an image could not be served", traceId }));
  await expect.poll(server.log).toContainEqual(expect.objectContaining({ level: "warn", msg: "OpenTelemetry" }));
  expect(await server.stop()).toBe(0);
  expect(packagesOf(server)).toEqual(["@opentelemetry"]);
});
