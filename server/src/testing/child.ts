// The process of a test server. Its channel to the test's process closes on `stop()`, and also however that process
// dies. It then stops and removes its folder, so nothing depends on a clean-up in the test's process.
import { rmSync } from "node:fs";
import { StartupError } from "../api/errors.js";
import { startApp } from "../app.js";
import { readSettings } from "../config/settings.js";
import { endStartup } from "../platform/db/embedded/reserve-access.js";
import { createLog } from "../platform/telemetry/log.js";
import { urlOf } from "../transport/http/server.js";
import type { ChildMessage } from "./messages.js";

/** A message to a test that has died is dropped. */
const tell = (message: ChildMessage) => new Promise((sent) => process.send?.(message, sent));

const ended = new Promise<unknown>((resolve) => {
  if (!process.connected) resolve(undefined);
  process.on("disconnect", resolve).on("SIGINT", resolve).on("SIGTERM", resolve);
});
process.on("message", () => tell({ type: "flushed" }));

try {
  const settings = readSettings(process.env);
  const [unknown] = settings.unknownVariables;
  if (unknown) throw new StartupError(`${unknown} is not a setting.`);
  process.on("exit", () => rmSync(settings.dataDir, { recursive: true, force: true, maxRetries: 5 }));
  const app = await startApp(settings, createLog(settings.logLevel), {
    onMail: (mail) => tell({ type: "mail", mail }),
  });
  endStartup();
  const { host, port } = app.grpcAddress;
  await tell({ type: "serving", address: `${host}:${port}`, httpUrl: urlOf(app.http) });
  await ended;
  await app.stop();
} catch (error) {
  await tell({ type: "failed", problem: error instanceof Error ? error.message : String(error) });
}
process.exit();
