import { domainToASCII } from "node:url";

const MAX_ADDRESS_BYTES = 254;
/** Quoted local parts and address literals are refused, because they let one address pass for two. */
const ADDRESS = /^([^\s\p{C}()<>[\]:;@\\,"]+)@((?:[\w.-]|[^\p{ASCII}\s\p{Cc}])+)$/u;
const DOMAIN = /^[\w-]{1,63}(\.[\w-]{1,63})*$/;

/** Returns the address with its domain in ASCII, or undefined unless the text is one bare address. */
export function normalAddress(given: string): string | undefined {
  if (given.length > 2 * MAX_ADDRESS_BYTES) return undefined;
  const [, local = "", spelled = ""] = ADDRESS.exec(given.trim()) ?? [];
  const domain = domainToASCII(spelled);
  const address = `${local}@${domain}`;
  // A mail reader would decode what looks like an encoded word, and see another address.
  const isPlain = DOMAIN.test(domain) && !/=\?.*\?=/.test(local);
  return isPlain && Buffer.byteLength(address) <= MAX_ADDRESS_BYTES ? address : undefined;
}

export const isAddress = (text: string): boolean => normalAddress(text) !== undefined;
