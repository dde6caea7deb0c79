import type { SettingsReader } from "../settings-reader.js";

/** Whether traces are on. OpenTelemetry reads its variables itself, but would pass over these mistakes in silence. */
export function readTracing(reader: SettingsReader): boolean {
  if (reader.text("OTEL_SDK_DISABLED")?.toLowerCase() === "true") return false;
  /** The variable for traces, if it is set, or else the one for all signals. */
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
