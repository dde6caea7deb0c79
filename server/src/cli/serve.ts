import { setFlagsFromString } from "node:v8";
import { type App, startApp } from "../app.js";
import { createLog } from "../log.js";
import { readSettings, type Settings } from "../settings.js";
import { VERSION } from "../version.js";

/** Runs the server until a signal stops it. */
export async function serve(): Promise<void> {
  // V8 counts buffers against a heap that is small here, and would collect it in full after every few uploads.
  setFlagsFromString("--heap-growing-percent=300");
  const settings = readSettings(process.env);
  const log = createLog(settings.logLevel);
  for (const variable of settings.unknownVariables) log.warn({ variable }, "not a setting of this release");
  process.on("uncaughtException", (err) => {
    log.fatal({ err }, "crashed");
    process.exit(1);
  });
  // The handlers stay: under npm, Ctrl-C arrives twice, from the terminal and from npm.
  const signalled = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));

  const app = await startApp(settings, log);
  log.info({ version: VERSION, grpc: app.grpcAddress, http: app.httpAddress }, "serving");
  console.log(banner(app, settings));

  log.info({ signal: await signalled }, "stopping");
  await app.stop();
  log.info("stopped");
}

function banner({ grpcAddress: grpc, httpAddress: http, rootKeyFile }: App, settings: Settings): string {
  const key = rootKeyFile ? `$(cat '${rootKeyFile.replaceAll("'", "'\\''")}')` : "$PLINTH_ROOT_KEY";
  const dialled = ["0.0.0.0", "[::]"].includes(grpc.host) ? "localhost" : grpc.host;
  return `
Plinth ${VERSION} is serving.
  gRPC      ${grpc.host}:${grpc.port}
  HTTP      http://${http.host}:${http.port}
  Database  ${settings.databaseUrl ? "PostgreSQL" : `embedded, in ${settings.dataDir}`}
  Root key  in ${rootKeyFile ?? "PLINTH_ROOT_KEY"}

Try it:
  grpcurl -plaintext -H "authorization: Bearer ${key}" ${dialled}:${grpc.port} plinth.v1.Sites/GetCaller
`;
}
