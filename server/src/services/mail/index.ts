// Mail: an outbox in the database, and the worker that delivers it over SMTP.
import type { MailCatching } from "../../api/caught-mail.js";
import type { ServiceHost } from "../host.js";
import type { Sites } from "../sites/index.js";
import { MailCatcher } from "./catcher.js";
import { MailWorker } from "./mail-worker.js";
import { Outbox } from "./outbox.js";
import { MailRecords } from "./records.js";
import type { MailSettings } from "./settings.js";

export { checkMailbox, MAX_ADDRESS_LIST_LENGTH, parseMailboxes } from "./addresses.js";
export { checkCounts, type Message } from "./compose.js";
export { SEALED_BY_MAIL } from "./sealed.js";
export type { Outbox };

/** Without an SMTP server or `catching`, no background work starts and the outbox refuses messages. */
export function startMail(
  host: ServiceHost<{ mail: MailSettings }>,
  { sites, catching }: { sites: Sites; catching: MailCatching | undefined },
): Outbox {
  const { database, settings, lifecycle } = host;
  const { server, retentionSeconds } = settings.mail;
  const records = new MailRecords(database, host.pager);
  if (server || catching) {
    host.jobs.repeat("mail-housekeeping", settings.maintenanceSeconds, (signal) =>
      records.deleteOld(retentionSeconds, signal),
    );
  }
  if (catching) {
    const catcher = new MailCatcher(catching);
    lifecycle.onPrepare(() => catcher.checkDatabase(database.sql));
    return new Outbox(host, sites, records, { catcher });
  }
  if (!server) return new Outbox(host, sites, records, {});
  const worker = new MailWorker(host, { ...settings.mail, server });
  lifecycle.onStart(() => worker.wake());
  lifecycle.onStop(() => worker.stop());
  return new Outbox(host, sites, records, { worker });
}
