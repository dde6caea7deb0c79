import { sql } from "kysely";
import { Mail, type Mailbox } from "#gen/mail.js";
import type { Caller } from "../../api/caller.js";
import { PlinthError } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import type { Sql, Tx } from "../../platform/db/database.js";
import { lockUntilCommit } from "../../platform/db/sql/advisory-locks.js";
import { type IdempotencyKey, runOnce } from "../../platform/idempotency.js";
import type { ServiceHost } from "../host.js";
import type { Sites } from "../sites/index.js";
import { BODY_PURPOSE } from "./attempt.js";
import { type MailCatcher, STAND_IN_SENDER } from "./catcher.js";
import { compose, type Message } from "./compose.js";
import type { MailWorker } from "./mail-worker.js";
import { MAIL_COLUMNS, type MailRecords } from "./records.js";
import type { MailSettings } from "./settings.js";
import { recipientOverride, withSiteRules } from "./site-rules.js";

const notConfigured = (setting: string, problem: string) =>
  new PlinthError("MAIL_NOT_CONFIGURED", `mail cannot be sent: ${problem}, and ${setting} is not set`, { setting });

/** Composes messages and adds them to the queue. Once a message is committed, the mail worker of some replica sends it. */
export class Outbox {
  constructor(
    private readonly host: Pick<ServiceHost<{ mail: MailSettings }>, "database" | "keyring" | "settings">,
    private readonly sites: Pick<Sites, "readConfig">,
    readonly records: MailRecords,
    private readonly delivery: { worker?: MailWorker; catcher?: MailCatcher },
  ) {}

  get catchesMail(): boolean {
    return Boolean(this.delivery.catcher);
  }

  get takesMail(): boolean {
    return Boolean(this.delivery.worker) || this.catchesMail;
  }

  requireServer(): void {
    if (!this.takesMail) throw notConfigured("PLINTH_SMTP_URL", "it needs an SMTP server");
  }

  senderFor(given: Mailbox | undefined): Mailbox {
    const sender = given ?? this.host.settings.mail.from ?? (this.catchesMail ? STAND_IN_SENDER : undefined);
    if (!sender) throw notConfigured("PLINTH_MAIL_FROM", "it names no sender");
    return sender;
  }

  async applySiteRules(site: Caller["site"], message: Message): Promise<Message> {
    return withSiteRules(message, await this.sites.readConfig(site));
  }

  /** Returns only the site's recipient override, for mail to which its other rules must not apply. */
  async recipientOverride(site: Caller["site"]) {
    return recipientOverride(await this.sites.readConfig(site));
  }

  async send(siteId: number, message: Message, request: IdempotencyKey | undefined): Promise<Mail> {
    const enqueue = await this.prepare(siteId, message, { request });
    const mail = await this.host.database.of(siteId).transaction(async (tx) => {
      await lockUntilCommit(tx, "mail", siteId);
      const findEarlier = (id: string) => this.records.findByRequestId(siteId, id, tx);
      return runOnce(request, findEarlier, async () => {
        const added = await enqueue(tx);
        await this.checkCapacity(tx, siteId, false);
        return added;
      });
    });
    this.committed(mail);
    this.wake();
    return mail;
  }

  /**
   * Composes the message, which is slow, and returns the function that enqueues it. After the commit, call `committed`
   * and `wake`.
   */
  async prepare(
    siteId: number,
    message: Message,
    { request, token }: { request?: IdempotencyKey | undefined; token?: { value?: string; expireTime: Date } },
  ): Promise<(tx: Tx) => Promise<Mail>> {
    this.requireServer();
    const { keyring, settings } = this.host;
    const composed = await compose({ ...message, sender: this.senderFor(message.sender) }, settings.limits);
    const { id, messageId, sender, recipients, subject } = composed;
    // The body is sealed, because any message may hold one of the site's secrets.
    const body = keyring.sealDeterministic(BODY_PURPOSE, composed.bytes);
    return async (tx) => {
      const { rows } = await sql<Mail>`
        insert into mail (id, site_id, request_id, request_digest, message_id, sender, recipients, subject, body, token_expire_time)
        values (${id}, ${siteId}, ${request?.id ?? null}, ${request?.digest ?? null}, ${messageId}, ${sender},
          ${recipients}, ${subject}, ${body}, ${token?.expireTime ?? null})
        returning ${MAIL_COLUMNS}
      `.execute(tx);
      const mail = Mail.fromPartial({ ...rows[0] });
      await this.delivery.catcher?.catch(tx, mail, message, token?.value);
      return mail;
    };
  }

  /** Call this before a login name is looked up, as a refusal afterwards would reveal that the account exists. */
  checkCapacityForToken(siteId: number): Promise<void> {
    return this.checkCapacity(this.host.database.of(siteId).sql, siteId, true);
  }

  /** Checks the queue's limits. A message with a token is checked before it is added, and any other message afterwards. */
  private async checkCapacity(database: Sql, siteId: number, withToken: boolean): Promise<void> {
    const { rows } = await sql<{ count: number; bytes: number }>`
      select count(*), coalesce(sum(octet_length(body)), 0) as bytes from mail
      where site_id = ${siteId} and state = 'MAIL_STATE_QUEUED' and (token_expire_time is not null) = ${withToken}
    `.execute(database);
    const { count = 0, bytes = 0 } = rows[0] ?? {};
    const { limits } = this.host.settings;
    checkLimit(limits, "queued_mail", count + Number(withToken), "the number of the site's messages that would wait");
    checkLimit(limits, "queued_mail_bytes", bytes, "the size of the site's messages that would wait");
  }

  committed(mail: Mail): void {
    this.delivery.catcher?.report(mail);
  }

  wake(): void {
    this.delivery.worker?.wake();
  }
}
