import { connectOptions } from "../../server/dist/cli/shell/connection.js";
import { readSettings } from "../../server/dist/config/settings.js";

/** Lists the environment variables that the server and the command line read, including the limits. */
export function settingLines() {
  const asked = new Set();
  const spy = (values) => new Proxy(values, { get: (_, name) => asked.add(name) && values[name] });
  // Some variables are read only if tracing is on.
  readSettings(spy({ OTEL_EXPORTER_OTLP_ENDPOINT: "http://localhost:4318" }));
  connectOptions({}, { env: spy({ PLINTH_ROOT_KEY: "any" }), cwd: "." });
  return [...asked];
}
