import { isIPv6 } from "node:net";

/** Returns the address without its port. For IPv6 it returns the /64 network, which belongs to one subscriber. */
export function clientNetwork(input: string): string {
  const address = input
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
