import { setFlagsFromString } from "node:v8";
import type { MailCatching } from "../api/caught-mail.js";
import { VERSION } from "../api/version.js";
import { readSettings, type Settings } from "../config/settings.js";
import { endStartup } from "../platform/db/embedded/reserve-access.js";
import { exitAfterMs } from "../platform/lifecycle.js";
import { createLog, type Log } from "../platform/telemetry/log.js";
import type { RunningServer } from "../transport/index.js";
import { warnOfExposure } from "../transport/tls/exposure.js";
import { banner } from "./banner.js";
import { catchAndPrintMail } from "./dev-mail.js";

/** Runs the server until a signal stops it. */
export async function serve(
  startApp: (settings: Settings, log: Log, catching?: MailCatching) => Promise<RunningServer>,
  { dev, force }: { dev: boolean; force: boolean },
): Promise<void> {
  // V8 counts buffers against the server's small heap, and would run a full collection after every few uploads.
  setFlagsFromString("--heap-growing-percent=300");
  const settings = readSettings(process.env);
  const catching = dev ? catchAndPrintMail(process.env, force) : undefined;
  const log = createLog(settings.logLevel);
  for (const variable of settings.unknownVariables) log.warn({ variable }, "not a setting of this release");
  warnOfExposure(settings, log);
  if (dev) log.warn("running with --dev: mail is caught, and none is sent");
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

  const app = await startApp(settings, log, catching);
  endStartup();
  log.info(
    { version: VERSION, grpc: app.grpcAddress, http: app.http.address, metrics: app.metrics?.address },
    "serving",
  );
  console.log(banner(app, settings, dev));

  await signalled;
  await app.stop();
  log.info("stopped");
  // grpc-js leaves the socket of a client that never closes its side, until its keepalive fails a minute later.
  process.exit();
}
