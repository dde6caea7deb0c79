import { isIPv6 } from "node:net";

/** An address without its port; of IPv6, the /64 that one subscriber has. */
export function network(given: string): string {
  const address = given
    .trim()
    .replace(/^\[(.*)\](:\d+)?$/, "$1")
    .replace(/^(::ffff:)?([\d.]+)(:\d+)?$/i, "$2")
    .replace(/%.*/, "");
  if (!isIPv6(address)) return address;
  const [head = [], tail = []] = new URL(`http://[${address}]`).hostname
    .slice(1, -1)
    .split("::")
    .map((part) => part.split(":").filter(Boolean));
  return [...head, ...Array(8 - head.length - tail.length).fill("0"), ...tail].slice(0, 4).join(":");
}
