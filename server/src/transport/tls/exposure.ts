import ipaddr from "ipaddr.js";
import type { Log } from "../../platform/telemetry/log.js";
import type { TransportSettings } from "../settings.js";

function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[|\]$/g, "");
  return ipaddr.isValid(bare) ? ipaddr.process(bare).range() === "loopback" : bare.toLowerCase() === "localhost";
}

/** Listening beyond loopback without TLS is only a warning, as a proxy or a service mesh may do the encrypting. */
export function warnOfExposure({ grpcAddress, httpAddress, metricsAddress, tls }: TransportSettings, log: Log): void {
  const listeners = [
    ["grpc", grpcAddress, "API keys and passwords"],
    ["http", httpAddress, "images and their URLs"],
    ["metrics", metricsAddress, "metrics"],
  ] as const;
  for (const [listener, address, exposed] of listeners) {
    if (!address || tls[listener] || isLoopback(address.host)) continue;
    const prefix = `PLINTH_${listener.toUpperCase()}_TLS`;
    log.warn(
      { listener, host: address.host },
      `listening beyond loopback without TLS, so ${exposed} travel in the clear; set ${prefix}_CERT and ${prefix}_KEY`,
    );
  }
}
