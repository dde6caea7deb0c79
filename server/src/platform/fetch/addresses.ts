import { isIP } from "node:net";
import ipaddr from "ipaddr.js";

export type IpAddress = ipaddr.IPv4 | ipaddr.IPv6;

/** Azure serves a machine's configuration here, outside any reserved range. */
const AZURE_HOST = "168.63.129.16";

export const withoutBrackets = (host: string) => host.replace(/^\[(.*)\]$/, "$1");

export const withBrackets = (address: string) => (address.includes(":") ? `[${address}]` : address);

/** Returns undefined for a host name. An IPv4-mapped address is parsed as the IPv4 address that it dials. */
export function parseAddress(text: string): IpAddress | undefined {
  const address = withoutBrackets(text);
  if (!isIP(address)) return undefined;
  if (!address.includes(":")) return ipaddr.parse(address);
  // URL normalizes the address first, as ipaddr.js takes ::1.2.3.4 for ::ffff:1.2.3.4.
  return ipaddr.process(withoutBrackets(new URL(`http://[${address.replace(/%.*/, "")}]`).hostname));
}

/** Tells whether the text is an ordinary address of the public internet. */
export function isPublic(text: string): boolean {
  const address = parseAddress(text);
  if (!address) return false;
  const bytes = address.toByteArray();
  if (address.kind() === "ipv4") return isPublicIpv4(bytes);
  const within = (range: string) => address.match(ipaddr.parseCIDR(range));
  // NAT64, 6to4 and Teredo lead to the IPv4 addresses that they hold.
  if (within("64:ff9b::/96")) return isPublicIpv4(bytes.slice(12));
  if (within("2002::/16")) return isPublicIpv4(bytes.slice(2, 6));
  if (within("2001::/32"))
    return isPublicIpv4(bytes.slice(4, 8)) && isPublicIpv4(bytes.slice(12).map((byte) => byte ^ 0xff));
  return within("2000::/3") && address.range() === "unicast";
}

function isPublicIpv4(bytes: number[]): boolean {
  const address = new ipaddr.IPv4(bytes);
  return address.range() === "unicast" && address.toString() !== AZURE_HOST;
}
