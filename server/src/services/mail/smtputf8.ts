// An address whose local part is not ASCII may only be sent with the SMTPUTF8 extension (RFC 6531), whether it stands in
// the envelope or in a header. Every other part of a header is encoded as ASCII when the message is composed.
import { encodeWord, foldLines } from "nodemailer/lib/mime-funcs";
import type SMTPConnection from "nodemailer/lib/smtp-connection";

const ADDRESS_HEADER = /^(To|Cc|Reply-To):(.*(?:\r\n[ \t].*)*)/gm;
/** One entry of an address list, whose quoted name may hold commas. */
const MAILBOX = /(?:"(?:\\.|[^"\\])*"|[^,"])+/g;

export const isAscii = (text: string): boolean => !/\P{ASCII}/u.test(text);

const headerBytes = (message: Buffer): Buffer => message.subarray(0, message.indexOf("\r\n\r\n"));

export const hasUtf8Headers = (message: Buffer): boolean => !isAscii(headerBytes(message).toString());

/** Call it straight after connecting, when the last reply is the one to EHLO. */
export const offersSmtpUtf8 = ({ lastServerResponse }: SMTPConnection): boolean =>
  /^250[ -]SMTPUTF8\b/im.test(lastServerResponse || "");

/**
 * Adds SMTPUTF8 to the connection's MAIL command. Nodemailer adds it only for addresses in the envelope, and has no
 * option for it, so this wraps a private method.
 */
export function declareSmtpUtf8(connection: SMTPConnection): void {
  const internals = connection as unknown as { _sendCommand(command: string, logged?: string): void };
  const send = internals._sendCommand.bind(connection);
  internals._sendCommand = (command, logged) =>
    send(/^MAIL FROM:<[^>]*>(?!.* SMTPUTF8)/.test(command) ? `${command} SMTPUTF8` : command, logged);
}

/** Replaces each address that needs SMTPUTF8 with an empty group of that name, as RFC 6857 does, so readers still see it. */
export function downgradeHeaders(message: Buffer): Buffer {
  if (!hasUtf8Headers(message)) return message;
  const headers = headerBytes(message);
  const downgraded = headers.toString().replace(ADDRESS_HEADER, (_, name: string, value: string) => {
    const mailboxes = value.replaceAll("\r\n", "").replace(MAILBOX, (mailbox) => {
      if (isAscii(mailbox)) return mailbox;
      const address = /<([^<>]*)>$/.exec(mailbox)?.[1] ?? mailbox.trim();
      return ` ${encodeWord(address, "B", 52)} :;`;
    });
    return foldLines(`${name}:${mailboxes}`);
  });
  return Buffer.concat([Buffer.from(downgraded), message.subarray(headers.length)]);
}
