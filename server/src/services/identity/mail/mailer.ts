import type { Mailbox } from "#gen/mail.js";
import type { Context } from "../../../api/caller.js";
import type { Tx } from "../../../platform/db/database.js";

/** Gives a rendered message its recipient and its token. What it returns puts it in the outbox. */
export type Draft = (address: string, token: string, expireTime: Date) => Promise<(tx: Tx) => Promise<unknown>>;

/** What Identity needs to send mail. app.ts hands it in. */
export interface Mailer {
  requireServer(): void;
  isAddress(text: string): boolean;
  checkMailbox(mailbox: Mailbox, field: string): void;
  /** `standIn` is what the params hold in place of the token. */
  draft(
    order: { template: string; sender: Mailbox | undefined; params: Record<string, string>; standIn: string },
    context: Context,
  ): Promise<Draft>;
  /** Call it once a message has been committed. */
  wake(): void;
}
