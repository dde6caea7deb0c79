import type { SettingsReader } from "../../platform/settings/reader.js";

export type Listener = "grpc" | "http" | "metrics";

/** A file, with the variable that names it. */
export interface PemFile {
  variable: string;
  path: string;
}

export interface TlsFiles {
  cert: PemFile;
  key: PemFile;
  /** The authorities that sign clients' certificates. Setting them turns on mutual TLS. */
  clientCa: PemFile | undefined;
}

export function readTlsSettings(reader: SettingsReader): Record<Listener, TlsFiles | undefined> {
  function read(prefix: string, allowsMutualTls: boolean): TlsFiles | undefined {
    function file(suffix: string): PemFile | undefined {
      const variable = `${prefix}_${suffix}`;
      const path = reader.text(variable);
      // Errors quote the path, and must not quote a key.
      if (path?.includes("-----BEGIN")) reader.problems.push(`${variable} must be a file's path, not its contents`);
      return path ? { variable, path } : undefined;
    }
    const [cert, key, clientCa] = [file("CERT"), file("KEY"), allowsMutualTls ? file("CLIENT_CA") : undefined];
    if (cert && key) return { cert, key, clientCa };
    const present = cert ?? key ?? clientCa;
    const missing = [...(cert ? [] : [`${prefix}_CERT`]), ...(key ? [] : [`${prefix}_KEY`])];
    if (present) reader.problems.push(`${present.variable} needs ${missing.join(" and ")}`);
    return undefined;
  }
  // Browsers have no client certificate.
  return {
    grpc: read("PLINTH_GRPC_TLS", true),
    http: read("PLINTH_HTTP_TLS", false),
    metrics: read("PLINTH_METRICS_TLS", true),
  };
}
