import { sql } from "kysely";
import { Mail, type Mailbox } from "#gen/mail.js";
import type { Caller } from "../../api/caller.js";
import { PlinthError } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import type { Database, Sql, Tx } from "../../platform/db/database.js";
import { lockUntilCommit } from "../../platform/db/sql/advisory-locks.js";
import { type IdempotencyKey, runOnce } from "../../platform/idempotency.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { Sites } from "../sites/index.js";
import { BODY_PURPOSE } from "./attempt.js";
import { compose, type Message } from "./compose.js";
import type { MailWorker } from "./mail-worker.js";
import { MAIL_COLUMNS, type Records } from "./records.js";
import type { MailSettings } from "./settings.js";
import { recipientOverride, withSiteRules } from "./site-rules.js";

interface Parts {
  database: Database;
  keyring: Keyring;
  settings: { mail: MailSettings; limits: Limits };
}

const notConfigured = (setting: string, problem: string) =>
  new PlinthError("MAIL_NOT_CONFIGURED", `mail cannot be sent: ${problem}, and ${setting} is not set`, { setting });

/** Takes messages in. What it has committed is sent, by one replica or another. */
export class Outbox {
  constructor(
    private readonly parts: Parts,
    private readonly sites: Pick<Sites, "readConfig">,
    readonly records: Records,
    private readonly mailWorker: MailWorker | undefined,
  ) {}

  requireServer(): void {
    if (!this.mailWorker) throw notConfigured("PLINTH_SMTP_URL", "it needs an SMTP server");
  }

  senderFor(given: Mailbox | undefined): Mailbox {
    const sender = given ?? this.parts.settings.mail.from;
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
    const mail = await this.parts.database.of(siteId).transaction(async (tx) => {
      await lockUntilCommit(tx, "mail", siteId);
      const findEarlier = (id: string) => this.records.findByRequestId(siteId, id, tx);
      return runOnce(request, findEarlier, async () => {
        const added = await enqueue(tx);
        await this.checkRoom(tx, siteId, false);
        return added;
      });
    });
    this.wake();
    return mail;
  }

  /** Does the slow part, and returns what puts the message in the outbox. Call `wake` once that is committed. */
  async prepare(
    siteId: number,
    message: Message,
    { request, tokenExpireTime }: { request?: IdempotencyKey | undefined; tokenExpireTime?: Date },
  ): Promise<(tx: Tx) => Promise<Mail>> {
    this.requireServer();
    const { keyring, settings } = this.parts;
    const composed = await compose({ ...message, sender: this.senderFor(message.sender) }, settings.limits);
    const { id, messageId, sender, recipients, subject } = composed;
    // Any message may hold a secret of the site's own.
    const body = keyring.sealDeterministic(BODY_PURPOSE, composed.bytes);
    return async (tx) => {
      const { rows } = await sql<Mail>`
        insert into mail (id, site_id, request_id, request_digest, message_id, sender, recipients, subject, body, token_expire_time)
        values (${id}, ${siteId}, ${request?.id ?? null}, ${request?.digest ?? null}, ${messageId}, ${sender},
          ${recipients}, ${subject}, ${body}, ${tokenExpireTime ?? null})
        returning ${MAIL_COLUMNS}
      `.execute(tx);
      return Mail.fromPartial({ ...rows[0] });
    };
  }

  /** Asked before a name is looked up, as a refusal afterwards would tell that the account exists. */
  checkRoomForToken(siteId: number): Promise<void> {
    return this.checkRoom(this.parts.database.of(siteId).sql, siteId, true);
  }

  /** A message with a token is yet to be added; any other has been. */
  private async checkRoom(database: Sql, siteId: number, withToken: boolean): Promise<void> {
    const { rows } = await sql<{ count: number; bytes: number }>`
      select count(*), coalesce(sum(octet_length(body)), 0) as bytes from mail
      where site_id = ${siteId} and state = 'MAIL_STATE_QUEUED' and (token_expire_time is not null) = ${withToken}
    `.execute(database);
    const { count = 0, bytes = 0 } = rows[0] ?? {};
    const { limits } = this.parts.settings;
    checkLimit(limits, "queued_mail", count + Number(withToken), "the number of the site's messages that would wait");
    checkLimit(limits, "queued_mail_bytes", bytes, "the size of the site's messages that would wait");
  }

  wake(): void {
    this.mailWorker?.wake();
  }
}
