import type { SettingsReader } from "../settings/reader.js";

const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"];

export type TelemetrySettings = ReturnType<typeof readTelemetrySettings>;

export function readTelemetrySettings(reader: SettingsReader) {
  return {
    logLevel: reader.choice("PLINTH_LOG_LEVEL", "info", LOG_LEVELS),
    metricsAddress: reader.text("PLINTH_METRICS_ADDRESS")
      ? reader.address("PLINTH_METRICS_ADDRESS", "127.0.0.1:9464")
      : undefined,
    isTraced: readTracing(reader),
  };
}

/** Whether traces are on. OpenTelemetry reads its variables itself, but would silently ignore these mistakes. */
function readTracing(reader: SettingsReader): boolean {
  if (reader.text("OTEL_SDK_DISABLED")?.toLowerCase() === "true") return false;
  /** Returns the variable for traces if it is set, or else the one for all signals. */
  const variableFor = (suffix: string) =>
    [`OTEL_EXPORTER_OTLP_TRACES_${suffix}`].find((name) => reader.text(name)) ?? `OTEL_EXPORTER_OTLP_${suffix}`;
  const [endpointVariable, protocolVariable] = [variableFor("ENDPOINT"), variableFor("PROTOCOL")];
  const endpoint = reader.text(endpointVariable);
  if (reader.choice("OTEL_TRACES_EXPORTER", endpoint ? "otlp" : "none", ["otlp", "none"]) !== "otlp") return false;
  if (endpoint && !(/^https?:\/\//i.test(endpoint) && URL.canParse(endpoint)))
    reader.problems.push(`${endpointVariable} must be an http or https URL`);
  reader.choice(protocolVariable, "http/protobuf", ["http/protobuf"]);
  return true;
}
