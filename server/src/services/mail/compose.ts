// Checks a message's parts, and composes the bytes that every attempt sends.
import { randomUUID } from "node:crypto";
import MailComposer from "nodemailer/lib/mail-composer";
import type { MailAttachment, Mailbox } from "#gen/mail.js";
import { checkCharacters, invalidField, quote } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { checkMailbox, oneLine } from "./addresses.js";

export interface Message {
  sender: Mailbox | undefined;
  to: Mailbox[];
  cc: Mailbox[];
  bcc: Mailbox[];
  replyTo: Mailbox[];
  subject: string;
  text: string;
  html: string;
  attachments: Attachment[];
  headerTime: Date | undefined;
}

type Attachment = Omit<MailAttachment, "source"> & { data: Uint8Array };

/** A subject without spaces cannot be folded, and a line of a message may have 998 bytes. */
const MAX_SUBJECT_CHARACTERS = 900;
const MIME_TYPE = /^(?!multipart\/)[\w.+-]+\/[\w.+-]+( ?; ?[\w-]+=([\w.+-]+|"[\w .+-]*"))*$/i;

/** Checks the counts, which are known before any template is rendered. */
export function checkCounts(
  { to, cc, bcc, replyTo, attachments }: Record<"to" | "cc" | "bcc" | "replyTo" | "attachments", unknown[]>,
  limits: Limits,
): void {
  const count = to.length + cc.length + bcc.length;
  if (!count) throw invalidField("to", "is required, unless there is a cc or a bcc");
  checkLimit(limits, "mail_recipients", count, "the number of recipients");
  checkLimit(limits, "mail_recipients", replyTo.length, "the number of addresses in reply_to");
  checkLimit(limits, "mail_attachments", attachments.length, "the number of attachments");
}

export async function compose(message: Message & { sender: Mailbox }, limits: Limits) {
  const { text, html, attachments, headerTime } = message;
  checkCounts(message, limits);
  if (!text && !html) throw invalidField("text", "or html is required, and must not come out empty");
  const size = [text, html, ...attachments.map(({ data }) => data)].reduce(
    (sum, part) => sum + Buffer.byteLength(part),
    0,
  );
  checkLimit(limits, "mail_bytes", size, "the size of the message");
  const subject = oneLine(message.subject);
  checkCharacters(subject, "subject", MAX_SUBJECT_CHARACTERS);
  const checked = (list: Mailbox[], field: string) => list.map((one, at) => checkMailbox(one, `${field}[${at}]`));
  const from = checkMailbox(message.sender, "sender");
  const [to, cc, bcc] = [checked(message.to, "to"), checked(message.cc, "cc"), checked(message.bcc, "bcc")];
  const id = randomUUID();
  const messageId = `<${id}@${from.address.split("@")[1]}>`;
  const composer = new MailComposer({
    from,
    to,
    cc,
    replyTo: checked(message.replyTo, "reply_to"),
    subject,
    messageId,
    date: headerTime,
    text,
    html,
    attachments: attachments.map((attachment, at) => toPart(attachment, `attachments[${at}]`)),
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  const recipients = [...new Set([...to, ...cc, ...bcc].map(({ address }) => address))];
  return { id, messageId, sender: from.address, recipients, subject, bytes: await composer.compile().build() };
}

function toPart({ filename, mimeType, data, contentId, inline }: Attachment, field: string) {
  checkCharacters(filename, `${field}.filename`, 255);
  if (mimeType && !(mimeType.length <= 200 && MIME_TYPE.test(mimeType)))
    throw invalidField(`${field}.mime_type`, `must be a type such as "text/csv", not ${quote(mimeType)}`);
  if (!/^[\w.@-]{0,200}$/.test(contentId))
    throw invalidField(`${field}.content_id`, `must be up to 200 letters, digits and _.@-, not ${quote(contentId)}`);
  return {
    filename: oneLine(filename) || undefined,
    contentType: mimeType || undefined,
    content: Buffer.from(data.buffer, data.byteOffset, data.length),
    cid: contentId || undefined,
    contentDisposition: inline || contentId ? "inline" : "attachment",
  };
}
