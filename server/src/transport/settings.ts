import type { PlatformSettings } from "../platform/settings/index.js";
import type { SettingsReader } from "../platform/settings/reader.js";
import { readCorsOrigins } from "./connect/cors.js";
import { readTlsSettings } from "./tls/settings.js";

export type TransportSettings = PlatformSettings & ReturnType<typeof readTransportSettings>;

export function readTransportSettings(reader: SettingsReader, { limits, metricsAddress }: PlatformSettings) {
  const largestMessage = Math.max(limits.file_message_bytes, limits.message_bytes);
  const tls = readTlsSettings(reader);
  if (tls.metrics && !metricsAddress) reader.problems.push("PLINTH_METRICS_TLS_CERT needs PLINTH_METRICS_ADDRESS");
  return {
    grpcAddress: reader.address("PLINTH_GRPC_ADDRESS", "127.0.0.1:50051"),
    httpAddress: reader.address("PLINTH_HTTP_ADDRESS", "127.0.0.1:8080"),
    publicUrl: reader.baseUrl("PLINTH_PUBLIC_URL"),
    tls,
    corsOrigins: readCorsOrigins(reader),
    inFlightBytes: reader.integer("PLINTH_IN_FLIGHT_BYTES", 8 * largestMessage, largestMessage),
    openStreams: reader.integer("PLINTH_OPEN_STREAMS", 20_000, 1),
    keepaliveSeconds: reader.integer("PLINTH_KEEPALIVE_SECONDS", 30, 1, 86_400),
    connectionAgeSeconds: reader.integer("PLINTH_CONNECTION_AGE_SECONDS", 300, 0, 86_400),
  };
}
