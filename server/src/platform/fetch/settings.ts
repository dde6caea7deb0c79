import { quote } from "../../api/errors.js";
import { VERSION } from "../../api/version.js";
import type { SettingsReader } from "../settings/reader.js";
import { type HostRule, parseHostRule } from "./host-list.js";
import { basicAuthorization } from "./urls.js";

export type FetchSettings = ReturnType<typeof readFetchSettings>;

export interface ProxySettings {
  origin: string;
  headers: Record<string, string>;
  /** Whether the proxy is sent the host's name, instead of the address that was checked. */
  byName: boolean;
  except: HostRule[];
}

export const readFetchSettings = (reader: SettingsReader) => ({
  allow: readHosts(reader, "PLINTH_FETCH_ALLOW"),
  userAgent: readUserAgent(reader, "PLINTH_FETCH_USER_AGENT"),
  retries: reader.integer("PLINTH_FETCH_ATTEMPTS", 3, 1, 10) - 1,
  connections: reader.integer("PLINTH_FETCH_CONNECTIONS", 64, 1),
  originConnections: reader.integer("PLINTH_FETCH_ORIGIN_CONNECTIONS", 16, 1),
  queue: reader.integer("PLINTH_FETCH_QUEUE", 1024, 0),
  lookups: reader.integer("PLINTH_FETCH_LOOKUPS", 2, 1),
  proxy: readProxy(reader),
});

function readHosts(reader: SettingsReader, name: string, normalize = (entry: string) => entry): HostRule[] {
  const entries = reader.text(name)?.split(/[\s,]+/) ?? [];
  return entries.filter(Boolean).flatMap((entry) => {
    const rule = parseHostRule(normalize(entry));
    if (rule) return [rule];
    const shown = entries.some((other) => other.includes("@")) ? "a URL with a user" : quote(entry);
    reader.problems.push(`each of ${name} must be a host, host:port or CIDR range, not ${shown}`);
    return [];
  });
}

function readUserAgent(reader: SettingsReader, name: string): string {
  const text = reader.text(name) ?? `Plinth/${VERSION}`;
  if (/[^ -~]/.test(text)) reader.problems.push(`${name} must be printable ASCII, not ${quote(text)}`);
  return text;
}

function readProxy(reader: SettingsReader): ProxySettings | undefined {
  const text = reader.text("PLINTH_FETCH_PROXY");
  const byName = reader.choice("PLINTH_FETCH_PROXY_BY", "address", ["address", "name"]) === "name";
  const except = readHosts(reader, "PLINTH_FETCH_NO_PROXY", (entry) => entry.replace(/^\*?\./, ""));
  if (!text) return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.pathname + url.search + url.hash !== "/") {
    reader.problems.push(
      "PLINTH_FETCH_PROXY must be http://host:port or https://host:port, with any user and password percent-encoded",
    );
    return undefined;
  }
  const authorization = basicAuthorization(url);
  return { origin: url.origin, headers: authorization ? { "proxy-authorization": authorization } : {}, byName, except };
}
