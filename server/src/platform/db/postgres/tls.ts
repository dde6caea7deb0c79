// Gives the TLS parameters of a connection URL the meaning that they have to psql. The pg driver has its own: it
// verifies the certificate in every mode, and knows neither `allow` nor the fallback of `prefer`.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import pg from "pg";
import { quote, StartupError } from "../../../api/errors.js";
import { NO_TLS_MESSAGE } from "./pg-internals.js";

export type TlsChoice = Pick<pg.ClientConfig, "ssl" | "sslnegotiation">;

const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
const TLS_PARAMETER = /^(ssl\w*|uselibpqcompat)=/;

/** Returns the URL without its TLS parameters, and the ways to connect that they allow, in the order to try them. */
export function readTls(url: string, env = process.env): { connectionString: string; tlsChoices: TlsChoice[] } {
  const [, base = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
  const others = query.split("&").filter((pair) => pair && !TLS_PARAMETER.test(pair));
  const connectionString = others.length ? `${base}?${others.join("&")}` : base;
  const search = new URLSearchParams(query);
  const parameter = (name: string) => search.get(name) || env[`PG${name.toUpperCase()}`] || undefined;
  const file = (name: string, defaultName: string) => readTlsFile(name, parameter(name), defaultName);

  const trustsSystem = parameter("sslrootcert") === "system";
  if (search.has("ssl") && search.get("ssl") !== "true") invalid('has an "ssl" that is not true');
  const byFlag = search.has("ssl") && "require";
  const mode = search.get("sslmode") || byFlag || parameter("sslmode") || (trustsSystem ? "verify-full" : "prefer");
  if (!MODES.includes(mode)) invalid(`has the sslmode ${quote(mode)}, which is not one of ${MODES.join(", ")}`);
  if (trustsSystem && mode !== "verify-full") invalid("has sslrootcert=system, which needs sslmode=verify-full");
  const isDirect = parameter("sslnegotiation") === "direct";
  if (isDirect && MODES.indexOf(mode) < MODES.indexOf("require")) invalid("has sslnegotiation=direct, which needs TLS");

  const plain: TlsChoice = { ssl: false, sslnegotiation: "postgres" };
  const isUnixSocket = new pg.Client({ connectionString, ...plain }).host.startsWith("/");
  if (mode === "disable" || isUnixSocket) return { connectionString, tlsChoices: [plain] };

  const ca = trustsSystem ? undefined : file("sslrootcert", "root.crt");
  if (mode === "verify-ca" && !ca) invalid("has sslmode=verify-ca, which needs the authority's file as sslrootcert");
  const cert = file("sslcert", "postgresql.crt");
  const ssl: ConnectionOptions = {
    ca,
    cert,
    key: cert && file("sslkey", "postgresql.key"),
    passphrase: search.get("sslpassword") ?? undefined,
    crl: ca && file("sslcrl", "root.crl"),
    // Given an authority, every mode checks the chain. Only `verify-full` checks the name.
    rejectUnauthorized: mode === "verify-full" || Boolean(ca),
    ...(mode !== "verify-full" && { checkServerIdentity: () => undefined }),
  };
  const encrypted: TlsChoice = { ssl, sslnegotiation: isDirect ? "direct" : "postgres" };
  if (mode === "allow") return { connectionString, tlsChoices: [plain, encrypted] };
  return { connectionString, tlsChoices: mode === "prefer" ? [encrypted, plain] : [encrypted] };
}

/** Tries the next choice only if the server refused the last one, or its handshake failed. */
export async function firstThatConnects<Choice, Client>(
  [first, ...rest]: Choice[],
  connect: (choice: Choice) => Promise<Client>,
): Promise<Client> {
  try {
    return await connect(first as Choice);
  } catch (error) {
    if (!rest.length || !mayDependOnTls(error as Error)) throw error;
    return firstThatConnects(rest, connect).catch((next: Error) => {
      const messages = new Set(
        [(error as Error).message, next.message].filter((message) => message !== NO_TLS_MESSAGE),
      );
      throw Object.assign(next, { message: [...messages].join("; ") });
    });
  }
}

function mayDependOnTls(error: NodeJS.ErrnoException): boolean {
  // PostgreSQL refuses a login with class 28, and PgBouncer with a protocol violation.
  if (error instanceof pg.DatabaseError) return /^(28|08P01)/.test(error.code ?? "");
  return !error.syscall && /SSL|TLS|CERT|CRL|SIGNATURE/.test(`${error.code} ${error.message}`);
}

/** A file that is named must exist. Otherwise it is the default one in ~/.postgresql, if that exists. */
function readTlsFile(parameter: string, named: string | undefined, defaultName: string): Buffer | undefined {
  const path = named ?? join(homedir(), ".postgresql", defaultName);
  if (!named && !existsSync(path)) return undefined;
  try {
    return readFileSync(path);
  } catch (error) {
    return invalid(`has an ${parameter} that cannot be read: ${(error as Error).message}`);
  }
}

function invalid(problem: string): never {
  throw new StartupError(`PLINTH_DATABASE_URL ${problem}.`);
}
