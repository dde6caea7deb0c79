import { setFlagsFromString } from "node:v8";
import { VERSION } from "../api/version.js";
import { readSettings, type Settings } from "../config/settings.js";
import { endStartup } from "../platform/db/embedded/reserve-access.js";
import { exitAfterMs } from "../platform/lifecycle.js";
import { createLog, type Log } from "../platform/telemetry/log.js";
import type { HttpServer } from "../transport/http/server.js";
import type { RunningServer } from "../transport/index.js";
import { warnOfExposure } from "../transport/tls/exposure.js";

/** Runs the server until a signal stops it. */
export async function serve(startApp: (settings: Settings, log: Log) => Promise<RunningServer>): Promise<void> {
  // V8 counts buffers against the server's small heap, and would run a full collection after every few uploads.
  setFlagsFromString("--heap-growing-percent=300");
  const settings = readSettings(process.env);
  const log = createLog(settings.logLevel);
  for (const variable of settings.unknownVariables) log.warn({ variable }, "not a setting of this release");
  warnOfExposure(settings, log);
  process.on("uncaughtException", (err) => {
    log.fatal({ err }, "crashed");
    process.exit(1);
  });
  // The handlers stay: under npm, Ctrl-C arrives twice, from the terminal and from npm.
  const signalled = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  void signalled.then((signal) => {
    log.info({ signal }, "stopping");
    // This also ends a start that is still in progress.
    setTimeout(() => {
      log.warn("the time for stopping is over; exiting without waiting for the rest");
      process.exit();
    }, exitAfterMs(settings.shutdownSeconds)).unref();
  });

  const app = await startApp(settings, log);
  endStartup();
  log.info(
    { version: VERSION, grpc: app.grpcAddress, http: app.http.address, metrics: app.metrics?.address },
    "serving",
  );
  console.log(banner(app, settings));

  await signalled;
  await app.stop();
  log.info("stopped");
  // grpc-js leaves the socket of a client that never closes its side, until its keepalive fails a minute later.
  process.exit();
}

function banner({ grpcAddress: grpc, http, metrics, rootKeyFile }: RunningServer, settings: Settings): string {
  const key = rootKeyFile ? `$(cat '${rootKeyFile.replaceAll("'", "'\\''")}')` : "$PLINTH_ROOT_KEY";
  const host = ["0.0.0.0", "[::]"].includes(grpc.host) ? "localhost" : grpc.host;
  const tls = settings.tls.grpc;
  const [note, flags] = tls?.clientCa
    ? [" (mutual TLS)", "-cacert ca.pem -cert client.pem -key client-key.pem"]
    : tls
      ? [" (TLS)", "-cacert ca.pem"]
      : ["", "-plaintext"];
  const shown = ({ scheme, address }: HttpServer) => `${scheme}://${address.host}:${address.port}`;
  return `
Plinth ${VERSION} is serving.
  gRPC      ${grpc.host}:${grpc.port}${note}
  HTTP      ${shown(http)}${metrics ? `\n  Metrics   ${shown(metrics)}/metrics` : ""}
  Database  ${settings.databaseUrl ? "PostgreSQL" : `embedded, in ${settings.dataDir}`}
  Root key  in ${rootKeyFile ?? "PLINTH_ROOT_KEY"}

Try it:
  grpcurl ${flags} -H "authorization: Bearer ${key}" ${host}:${grpc.port} plinth.v1.Sites/GetCaller
`;
}
