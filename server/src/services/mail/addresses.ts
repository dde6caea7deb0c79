import { domainToASCII } from "node:url";
import addressparser from "nodemailer/lib/addressparser";
import type { Mailbox } from "#gen/mail.js";
import { checkCharacters, invalidField, quote } from "../../api/errors.js";

const MAX_ADDRESS_BYTES = 254;
/** Quoted local parts and address literals are refused, because they let one address pass for two. */
const ADDRESS = /^([^\s\p{C}()<>[\]:;@\\,"]+)@((?:[\w.-]|[^\p{ASCII}\s\p{Cc}])+)$/u;
const DOMAIN = /^[\w-]{1,63}(\.[\w-]{1,63})*$/;

/** Makes text safe as a header's value. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();

/** Returns the address with its domain in ASCII, or undefined unless the text is one bare address. */
function normalAddress(given: string): string | undefined {
  if (given.length > 2 * MAX_ADDRESS_BYTES) return undefined;
  const [, local = "", spelled = ""] = ADDRESS.exec(given.trim()) ?? [];
  const domain = domainToASCII(spelled);
  const address = `${local}@${domain}`;
  // A mail reader would decode what looks like an encoded word, and see another address.
  const isPlain = DOMAIN.test(domain) && !/=\?.*\?=/.test(local);
  return isPlain && Buffer.byteLength(address) <= MAX_ADDRESS_BYTES ? address : undefined;
}

export const isAddress = (text: string): boolean => normalAddress(text) !== undefined;

export function checkMailbox({ address: given, name }: Mailbox, field: string): Mailbox {
  const address = normalAddress(given);
  if (!address) throw invalidField(`${field}.address`, `must be one e-mail address, not ${quote(given)}`);
  checkCharacters(name, `${field}.name`, 200);
  return { address, name: oneLine(name) };
}

/**
 * Parses `ann@example.com` or `Ann <ann@example.com>`. Anything else is taken for an address, which its check then
 * refuses.
 */
export function parseMailbox(text: string): Mailbox {
  const [, name = "", address = text] = /^([^<>]*)<([^<>]*)>$/.exec(text.trim()) ?? [];
  return { address: address.trim(), name: name.trim().replace(/^"(.*)"$/, "$1") };
}

/** Callers check a list against this length before they parse it. */
export const MAX_ADDRESS_LIST_LENGTH = 64 * 1024;

/** Reads a list such as `Ann <ann@example.com>, bo@example.com`. `decode` is applied to each parsed name and address. */
export function parseMailboxes(list: string, decode = (part: string) => part): Mailbox[] {
  return addressparser(list, { flatten: true }).map(({ name, address }) =>
    address ? { name: decode(name), address: decode(address) } : parseMailbox(decode(name)),
  );
}
