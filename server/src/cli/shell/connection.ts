import { existsSync, readFileSync } from "node:fs";
import { isIPv4 } from "node:net";
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { type ConnectOptions, Metadata } from "#sdk";
import { UsageError } from "./failures.js";
import { wholeNumber } from "./options.js";
import { decodeText } from "./text-files.js";

export interface ConnectionFlags {
  address?: string;
  key?: string;
  keyFile?: string;
  site?: string;
  session?: string;
  retries?: number;
  tls?: boolean;
  tlsCa?: string;
  tlsCert?: string;
  tlsKey?: string;
}

interface Environment {
  env: NodeJS.ProcessEnv;
  cwd: string;
}

export function addConnectionOptions(program: Command): void {
  program
    .option("--address <host:port>", "the server (default: PLINTH_GRPC_ADDRESS, or 127.0.0.1:50051)")
    .option(
      "--key-file <file>",
      "holds the API key (default: PLINTH_KEY, PLINTH_ROOT_KEY, or a local server's root key)",
    )
    .addOption(
      new Option("--key <key>", "the key itself, which other users of the machine can see").conflicts("keyFile"),
    )
    .option("--site <name>", "the site that the root key acts on (default: PLINTH_SITE, or default)")
    .option("--session <token>", "act for the visitor with this session, by the collections' rules; '' is anonymous")
    .option(
      "--retries <count>",
      "how often a call is retried while the server is unavailable or busy (default: 5)",
      wholeNumber(0),
    )
    .option("--tls", "use TLS, as an https:// address and the other --tls options also do")
    .option("--tls-ca <file>", "the certificate authorities to trust, in PEM")
    .option("--tls-cert <file>", "a client certificate, in PEM")
    .option("--tls-key <file>", "the client certificate's key, in PEM");
}

export function connectOptions(flags: ConnectionFlags, environment: Environment): ConnectOptions & { address: string } {
  const { env, cwd } = environment;
  const { host, port, isHttps } = parseAddress(flags.address ?? (env.PLINTH_GRPC_ADDRESS || "127.0.0.1:50051"));
  const isLoopback = host === "localhost" || host === "[::1]" || (isIPv4(host) && host.startsWith("127."));
  const key = findKey(flags, environment, isLoopback).trim();
  if (!/^[!-~]+$/.test(key)) throw new UsageError("The key is empty, or holds more than printable ASCII characters.");
  // A site's key needs no site name. If --site gives one, the server checks that it matches the key.
  const isSiteKey = key !== env.PLINTH_ROOT_KEY && /^plinth_[\da-f]{64}$/.test(key);
  const site = flags.site ?? (isSiteKey ? undefined : env.PLINTH_SITE || undefined);
  if (!flags.tlsCert !== !flags.tlsKey) throw new UsageError("--tls-cert and --tls-key go together.");
  const pem = (file: string | undefined) => (file === undefined ? undefined : readFileSync(resolve(cwd, file)));
  const tls = { ca: pem(flags.tlsCa), cert: pem(flags.tlsCert), key: pem(flags.tlsKey) };
  return {
    address: `${host}:${port}`,
    key,
    site: site === undefined ? undefined : checkSiteName(site),
    ...(flags.session !== undefined && { session: flags.session }),
    retries: flags.retries,
    tls: isHttps || flags.tls || tls.ca || tls.cert ? tls : undefined,
    // gRPC would send even a loopback call, with its key, to the environment's http_proxy.
    channelOptions: isLoopback ? { "grpc.enable_http_proxy": 0 } : {},
  };
}

/** Returns the call options that address a site other than the selected one. */
export function onSite(name: string | undefined) {
  return name === undefined ? {} : { metadata: Metadata({ "plinth-site": checkSiteName(name) }) };
}

/** An empty name is refused too: a script's unset variable must not come to mean the default site. */
function checkSiteName(name: string): string {
  if (/^\w+$/.test(name)) return name;
  throw new UsageError(`"${name}" is not a site's name.`);
}

function parseAddress(address: string) {
  const [, scheme, host, given] =
    /^(?:(https?):\/\/)?([\w.-]+|\[[\da-f:.]+\])(?::(\d+))?\/?$/.exec(address.toLowerCase()) ?? [];
  const port = Number(given ?? (scheme === "https" ? 443 : scheme ? 80 : 50051));
  if (!host || port < 1 || port > 65535)
    throw new UsageError(`The address "${address}" is not host:port or https://host:port.`);
  // The server shares this setting, and may listen on every interface. The client then dials loopback.
  return {
    host: host === "0.0.0.0" ? "127.0.0.1" : host === "[::]" ? "[::1]" : host,
    port,
    isHttps: scheme === "https",
  };
}

function findKey(flags: ConnectionFlags, { env, cwd }: Environment, isLoopback: boolean): string {
  const read = (file: string) => decodeText(readFileSync(resolve(cwd, file)));
  if (flags.keyFile !== undefined) return read(flags.keyFile);
  const given = flags.key ?? (env.PLINTH_KEY || env.PLINTH_ROOT_KEY || undefined);
  if (given !== undefined) return given;
  const advice = "Set PLINTH_KEY, or give --key-file.";
  if (!isLoopback) throw new UsageError(`No key: one found on disk is sent only to a loopback address. ${advice}`);
  const file = resolve(cwd, env.PLINTH_DATA_DIR || "plinth-data", "root-key");
  if (!existsSync(file)) throw new UsageError(`No key: there is no ${file}. ${advice}`);
  return read(file);
}
