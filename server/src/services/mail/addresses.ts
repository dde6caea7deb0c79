import { domainToASCII } from "node:url";
import addressparser from "nodemailer/lib/addressparser";
import type { Mailbox } from "#gen/mail.js";
import { checkCharacters, invalidField, quote } from "../../api/errors.js";

const LONGEST_ADDRESS = 254;
/** No quoted local parts and no address literals: they are where one address can pass for two. */
const ADDRESS = /^([^\s\p{C}()<>[\]:;@\\,"]+)@((?:[\w.-]|[^\p{ASCII}\s\p{Cc}])+)$/u;
const DOMAIN = /^[\w-]{1,63}(\.[\w-]{1,63})*$/;

/** For a header's value. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();

/** With its domain in ASCII; undefined unless it is one bare address. */
function normalAddress(given: string): string | undefined {
  if (given.length > 2 * LONGEST_ADDRESS) return undefined;
  const [, local = "", spelled = ""] = ADDRESS.exec(given.trim()) ?? [];
  const domain = domainToASCII(spelled);
  const address = `${local}@${domain}`;
  // A mail reader would decode what looks like an encoded word, and see another address.
  const isPlain = DOMAIN.test(domain) && !/=\?.*\?=/.test(local);
  return isPlain && Buffer.byteLength(address) <= LONGEST_ADDRESS ? address : undefined;
}

export const isAddress = (text: string): boolean => normalAddress(text) !== undefined;

export function checkMailbox({ address: given, name }: Mailbox, field: string): Mailbox {
  const address = normalAddress(given);
  if (!address) throw invalidField(`${field}.address`, `must be one e-mail address, not ${quote(given)}`);
  checkCharacters(name, `${field}.name`, 200);
  return { address, name: oneLine(name) };
}

/** Reads `ann@example.com` or `Ann <ann@example.com>`. Anything else is taken for an address, for its check to refuse. */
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
