import { connectOptions } from "../../server/dist/cli/shell/connection.js";
import { readSettings } from "../../server/dist/config/settings.js";

/** The variables that the server and the command line read, the limits among them. */
export function settingLines() {
  const asked = new Set();
  const spy = (values) => new Proxy(values, { get: (_, name) => asked.add(name) && values[name] });
  // Some are read only once traces are on.
  readSettings(spy({ OTEL_EXPORTER_OTLP_ENDPOINT: "http://localhost:4318" }));
  connectOptions({}, { env: spy({ PLINTH_ROOT_KEY: "any" }), cwd: "." });
  return [...asked];
}
