import { AsyncResource } from "node:async_hooks";
import { type Selectable, sql } from "kysely";
import type { Database } from "../../../platform/db/database.js";
import type { Tables } from "../../../platform/db/tables.js";
import { Poller } from "../../../platform/queue/poller.js";
import { type Identity, IdentityCall } from "../call.js";
import { NOTICE_LIFETIME_MS } from "./notices.js";
import { countInWindow, mailboxOf } from "./quotas.js";
import { envelopeFor, renderMail } from "./render.js";

type Notice = Selectable<Tables["account_notices"]> & { site_name: string };

/** The worker polls this often, to find retries and the notices that another replica has left behind. */
const IDLE_POLL_MS = 30_000;
/** After a transaction has added a notice, the worker polls quickly for a while, until that has been committed. */
const QUICK_POLL = { everyMs: 100, forMs: 2000 };

/** Renders the notices that are due, and moves each to the outbox in one transaction, so that it is sent once. */
export class NoticeWorker extends Poller {
  private pollsQuicklyUntil = 0;

  constructor(
    private readonly database: Database,
    private readonly identity: () => Identity,
  ) {
    super();
  }

  /** This is called inside a transaction, and is bound to the scope in which the worker was made, which has none. */
  readonly expectCommit = AsyncResource.bind(() => {
    this.pollsQuicklyUntil = Date.now() + QUICK_POLL.forMs;
    this.wake();
  });

  protected async poll(): Promise<number> {
    while (!this.isStopped) {
      const notice = await this.take();
      if (!notice) break;
      await this.send(notice).catch((err) =>
        this.identity().log.warn({ err, site: notice.site_name, notice: notice.kind }, "a notice was not composed"),
      );
    }
    return Date.now() < this.pollsQuicklyUntil ? QUICK_POLL.everyMs : IDLE_POLL_MS;
  }

  protected onPollFailed(err: unknown): number {
    this.identity().log.warn({ err }, "the notices cannot be read");
    return IDLE_POLL_MS;
  }

  /** Taking a notice postpones it, so it is tried again if it fails or this process stops. */
  private async take(): Promise<Notice | undefined> {
    const { rows } = await sql<Notice>`
      update account_notices set due_time = now() + interval '5 minutes' where (site_id, id) = (
        select site_id, id from account_notices where due_time <= now() and expire_time > now()
        order by due_time limit 1 for update skip locked
      ) returning *, (select name from sites where sites.id = site_id) as site_name
    `.execute(this.database.sql);
    return rows[0];
  }

  private async send({ site_id, id, site_name, user_type, kind, email, is_confirmed, locale }: Notice): Promise<void> {
    const identity = this.identity();
    const { outbox } = identity;
    const caller = { site: { id: site_id, name: site_name }, scopes: new Set<string>(), key: undefined };
    const userType = await identity.userTypes.get(site_id, user_type);
    const call = new IdentityCall(identity, { caller, signal: new AbortController().signal }, userType, {});
    const { mail: policy, mailLogin } = userType.settings;
    const url = policy.recoveryUrl || policy.verificationUrl || mailLogin?.loginUrl;
    const HOST = url ? new URL(url).hostname : site_name;

    const { messageTo } = await envelopeFor(call);
    const parts = await renderMail(call, `/bits/mail/identity/${kind}`, locale, () => ({ HOST }));
    const expireTime = new Date(Date.now() + NOTICE_LIFETIME_MS);
    const enqueue = await outbox.prepare(site_id, messageTo(email, parts), { token: { expireTime } });
    // Anyone can give an unconfirmed address, so those count apart, and cannot use up the owner's notices.
    const quota = is_confirmed ? `confirmed ${email}` : `unconfirmed ${mailboxOf(email)}`;
    const mail = await call.database.transaction(async (tx) => {
      const mine = tx.deleteFrom("account_notices").where((row) => row.and({ site_id, id }));
      if (!(await mine.returning("id").executeTakeFirst())) return undefined;
      const { count } = await countInWindow(call, tx, `notice ${kind} ${quota}`);
      return count <= policy.maxPerUser ? enqueue(tx) : undefined;
    });
    if (!mail) return;
    outbox.committed(mail);
    outbox.wake();
  }
}
