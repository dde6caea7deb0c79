import { randomBytes } from "node:crypto";
import addressparser from "nodemailer/lib/addressparser";
import type { Mailbox } from "#gen/mail.js";
import { parseMailbox } from "../../mail/index.js";
import { fault } from "../faults.js";
import type { Text } from "../text/text.js";

const LONGEST_LIST = 64 * 1024;

/** Reads a list such as `Ann <ann@example.com>, bo@example.com`. Guarded text is hidden from the parser, so it cannot add to it. */
export function mailboxesIn(text: Text = []): Mailbox[] {
  const mark = `x${randomBytes(8).toString("hex")}`;
  const list = text
    .map((piece, at) => (piece.guard && piece.encoded !== "raw" && piece.text.trim() ? `${mark}${at}x` : piece.text))
    .join("");
  if (list.length > LONGEST_LIST) throw fault(`a list of addresses may have at most ${LONGEST_LIST} characters`);
  const restore = (part: string) => part.replace(new RegExp(`${mark}(\\d+)x`, "g"), (_, at) => text[at]?.text ?? "");
  return addressparser(list, { flatten: true }).map(({ name, address }) =>
    address ? { name: restore(name), address: restore(address) } : parseMailbox(restore(name)),
  );
}
