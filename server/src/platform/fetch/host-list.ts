import { isIPv6 } from "node:net";
import { type IpAddress, isPublic, parseAddress } from "./addresses.js";

/** Without a port, a rule is for every port. */
export type HostRule = { port?: number | undefined } & ({ name: string } | { network: IpAddress; bits: number });

/** A host as a URL spells it, and a port. */
export interface Endpoint {
  host: string;
  port: number;
}

export function endpointOf(url: { protocol: string; hostname: string; port: string }): Endpoint {
  return { host: url.hostname, port: Number(url.port || (url.protocol === "https:" ? 443 : 80)) };
}

const withoutRoot = (name: string) => name.replace(/\.$/, "");

/** Parses `host`, `host:port` or a CIDR range. Returns undefined for anything else. */
export function parseHostRule(text: string): HostRule | undefined {
  const [, base, length] = /^(.+)\/(\d{1,3})$/.exec(text) ?? [];
  if (base) return parseRange(base, Number(length));
  const [, host, digits] = /^(\[.+\]|[^\s:/\\@?#*%]+)(?::(\d{1,5}))?$/.exec(isIPv6(text) ? `[${text}]` : text) ?? [];
  const port = digits === undefined ? undefined : Number(digits);
  if (!host || !URL.canParse(`http://${host}`) || port === 0 || (port ?? 0) > 65_535) return undefined;
  const name = withoutRoot(new URL(`http://${host}`).hostname);
  if (!parseAddress(name)) return /^[\w-]+(\.[\w-]+)*$/.test(name) ? { name, port } : undefined;
  // The address is parsed from the text, since URL takes a typo such as 10.1 for 10.0.0.1.
  const network = parseAddress(host);
  return network && { network, bits: network.toByteArray().length * 8, port };
}

function parseRange(base: string, length: number): HostRule | undefined {
  const network = parseAddress(base);
  if (!network) return undefined;
  const bits = network.kind() === "ipv4" && base.includes(":") ? length - 96 : length;
  return bits >= 0 && bits <= network.toByteArray().length * 8 ? { network, bits } : undefined;
}

/** `host` is a name or an address. */
export function isListed(rules: HostRule[], { host, port }: Endpoint, { subdomains = false } = {}): boolean {
  const address = parseAddress(host);
  const name = withoutRoot(host);
  return rules.some((rule) => {
    if (rule.port !== undefined && rule.port !== port) return false;
    if ("name" in rule) return name === rule.name || (subdomains && name.endsWith(`.${rule.name}`));
    return address?.kind() === rule.network.kind() && address.match(rule.network, rule.bits);
  });
}

/**
 * The guard against server-side request forgery: tells whether `address`, which the host is or resolves to, may be
 * dialled.
 */
export function mayDial(allow: HostRule[], endpoint: Endpoint, address: string): boolean {
  return isPublic(address) || isListed(allow, endpoint) || isListed(allow, { host: address, port: endpoint.port });
}
