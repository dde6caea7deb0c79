// A development server catches its mail. It runs no mail worker, so it never takes a real message from the queue. Its
// own messages are marked as sent in the transaction that adds them, so no other server can ever send them. A caught
// message is the only kind that is sent without an attempt, which is how a database with real mail is recognised.
import { sql } from "kysely";
import type { Mail, Mailbox } from "#gen/mail.js";
import type { CaughtMail, MailCatching } from "../../api/caught-mail.js";
import { StartupError } from "../../api/errors.js";
import { linksInHtml, linksInText } from "../../lib/text/links.js";
import type { Sql, Tx } from "../../platform/db/database.js";
import type { Message } from "./compose.js";

/** The sender of caught mail, unless PLINTH_MAIL_FROM or the message names one. */
export const STAND_IN_SENDER = { name: "Plinth", address: "plinth@example.invalid" };

const addressesOf = (mailboxes: Mailbox[]) => mailboxes.map(({ address }) => address);

export class MailCatcher {
  /** A message whose transaction is rolled back is never reported, and leaves this map with its record. */
  private readonly unreported = new WeakMap<Mail, CaughtMail>();

  constructor(private readonly catching: MailCatching) {}

  /** Refuses a database that is used for real mail, as its users would get no more. */
  async checkDatabase(database: Sql): Promise<void> {
    if (this.catching.force) return;
    const { rows } = await sql`select from mail where state <> 'MAIL_STATE_SENT' or attempts > 0 limit 1`.execute(
      database,
    );
    if (rows.length) {
      throw new StartupError(
        "This database has been used to send real mail, and with --dev no mail is delivered. " +
          "If it is only for development, add --force.",
      );
    }
  }

  /** Takes a message out of the queue, in the transaction that has just added it. */
  async catch(tx: Tx, mail: Mail, message: Message, token: string | undefined): Promise<void> {
    await sql`
      update mail set state = 'MAIL_STATE_SENT', accepted = recipients, body = null, due_time = null, end_time = now()
      where id = ${mail.id}
    `.execute(tx);
    const { text, html } = message;
    this.unreported.set(mail, {
      id: mail.id,
      from: mail.senderAddress,
      to: addressesOf(message.to),
      cc: addressesOf(message.cc),
      bcc: addressesOf(message.bcc),
      replyTo: addressesOf(message.replyTo),
      subject: mail.subject,
      text,
      html,
      links: [...new Set([...linksInText(text), ...linksInHtml(html)])],
      token,
      attachments: message.attachments.map(({ filename, mimeType, data }) => ({ filename, mimeType, data })),
    });
  }

  /** A repeated call gets its record from the database, and so reports nothing. */
  report(mail: Mail): void {
    const caught = this.unreported.get(mail);
    if (caught) this.catching.onMail(caught);
  }
}
