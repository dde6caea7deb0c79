import { randomBytes } from "node:crypto";
import type { Mailbox } from "#gen/mail.js";
import { MAX_ADDRESS_LIST_LENGTH, parseMailboxes } from "../../mail/index.js";
import { invalidTag } from "../errors.js";
import type { Text } from "../text/text.js";

/** Parses a list of addresses. Guarded text is hidden from the parser, so that it cannot add a recipient. */
export function mailboxesIn(text: Text = []): Mailbox[] {
  const mark = `x${randomBytes(8).toString("hex")}`;
  const list = text
    .map((piece, at) => (piece.guard && piece.encoded !== "raw" && piece.text.trim() ? `${mark}${at}x` : piece.text))
    .join("");
  if (list.length > MAX_ADDRESS_LIST_LENGTH)
    throw invalidTag(`a list of addresses may have at most ${MAX_ADDRESS_LIST_LENGTH} characters`);
  const restore = (part: string) => part.replace(new RegExp(`${mark}(\\d+)x`, "g"), (_, at) => text[at]?.text ?? "");
  return parseMailboxes(list, restore);
}
