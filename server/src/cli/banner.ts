// The start-up message. It says where the root key is, and never prints the key.
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import { resolve } from "node:path";
import { VERSION } from "../api/version.js";
import type { Settings } from "../config/settings.js";
import type { Address } from "../platform/settings/reader.js";
import type { HttpServer } from "../transport/http/server.js";
import type { RunningServer } from "../transport/index.js";

const LOOPBACK_OF_WILDCARD: Record<string, string> = { "0.0.0.0": "127.0.0.1", "[::]": "[::1]" };

const shellWord = (text: string) => (/^[\w./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

export function banner(server: RunningServer, settings: Settings, catchesMail: boolean): string {
  const { grpcAddress: grpc, http, metrics, rootKeyFile } = server;
  const tls = settings.tls.grpc;
  const note = tls ? ` (${tls.clientCa ? "mutual TLS" : "TLS"})` : "";
  const shown = ({ scheme, address }: HttpServer) => `${scheme}://${address.host}:${address.port}`;
  const { origin, flags } = curlTarget(grpc, settings);
  const rows = {
    gRPC: `${grpc.host}:${grpc.port}${note}`,
    OpenAPI: `${origin}/openapi.json`,
    HTTP: `${shown(http)} (public: images and probes, not the API)`,
    Metrics: metrics && `${shown(metrics)}/metrics`,
    Database: settings.databaseUrl ? "PostgreSQL" : `embedded, in ${settings.dataDir}`,
    "Root key": `in ${rootKeyFile ?? "PLINTH_ROOT_KEY"}`,
    Mail: catchesMail && `caught and printed here; none is sent${settings.mail.server ? " to PLINTH_SMTP_URL" : ""}`,
  };
  const key = rootKeyFile ? `$(cat ${shellWord(rootKeyFile)})` : "$PLINTH_ROOT_KEY";
  // curl has had the shorter --json only since 7.82, which is newer than that of RHEL 9 and Ubuntu 22.04.
  const request = `-H "authorization: Bearer ${key}" -H "content-type: application/json" -d '{}'`;
  return [
    `\nPlinth ${VERSION} is serving.`,
    ...Object.entries(rows).flatMap(([label, value]) => (value ? `  ${label.padEnd(10)}${value}` : [])),
    `\nTry it${tls?.clientCa ? ", with your client certificate and its key" : ""}:`,
    `  ${["curl", ...flags.map(shellWord), request, shellWord(`${origin}/plinth.v1.Sites/GetCaller`)].join(" ")}\n`,
  ].join("\n");
}

/** Under TLS, curl trusts the server's own certificate, and asks for a name that the certificate is valid for. */
function curlTarget({ host: bound, port }: Address, { tls: { grpc: tls } }: Settings) {
  const host = LOOPBACK_OF_WILDCARD[bound] ?? bound;
  if (!tls) return { origin: `http://${host}:${port}`, flags: [] };
  const name = certifiedName(new X509Certificate(readFileSync(tls.cert.path)), host);
  const flags = [
    ...["--cacert", resolve(tls.cert.path)],
    ...(tls.clientCa ? ["--cert", "client.pem", "--key", "client-key.pem"] : []),
    ...(name === host ? [] : ["--connect-to", `::${host}:`]),
  ];
  return { origin: `https://${name}:${port}`, flags };
}

function certifiedName(certificate: X509Certificate, host: string): string {
  const bare = host.replace(/^\[|\]$/g, "");
  if (isIP(bare) ? certificate.checkIP(bare) : certificate.checkHost(bare)) return host;
  const [, name] = /(?:^|, )(?:DNS|IP Address):([\w*.-]+)(?:,|$)/.exec(certificate.subjectAltName ?? "") ?? [];
  return name?.replace("*", "plinth") ?? host;
}
