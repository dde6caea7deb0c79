import addressparser from "nodemailer/lib/addressparser";
import type { Mailbox } from "#gen/mail.js";
import { checkCharacters, invalidField, quote } from "../../api/errors.js";
import { normalAddress } from "../../lib/text/email-address.js";

/** Makes text safe as a header's value. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();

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
