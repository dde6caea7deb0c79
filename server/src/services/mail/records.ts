import { sql } from "kysely";
import { type ListMailRequest, type ListMailResponse, Mail } from "#gen/mail.js";
import type { Caller } from "../../api/caller.js";
import { notFound, required } from "../../api/errors.js";
import type { Pager } from "../../api/paging.js";
import type { Database, Sql } from "../../platform/db/database.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { sweepRows } from "../../platform/db/sql/sweep.js";
import type { IdempotencyRecord } from "../../platform/idempotency.js";

export const MAIL_COLUMNS = sql`
  id, state, message_id as "messageId", sender as "senderAddress", recipients, subject, attempts as "attemptCount",
  last_error as "lastErrorMessage", accepted, refused, create_time as "createTime", end_time as "endTime",
  request_id as "requestId", case when lease is null then due_time end as "nextAttemptTime"`;

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** Messages with a token need a scope, because they reveal that an account exists. */
const visibleTo = ({ site, scopes }: Caller) =>
  sql`site_id = ${site.id} and (token_expire_time is null or ${scopes.has("identity:recover")})`;

const named = (caller: Caller, id: string) =>
  UUID.test(required(id, "id")) ? sql`id = ${id} and ${visibleTo(caller)}` : sql`false`;

/** Reads and deletes the messages' delivery records. */
export class MailRecords {
  constructor(
    private readonly database: Database,
    private readonly pager: Pager,
  ) {}

  async get(caller: Caller, id: string): Promise<Mail> {
    const [row] = await select(this.database.of(caller.site.id).sql, named(caller, id), 1);
    if (!row) throw notFound("mail", id);
    return Mail.fromPartial(row);
  }

  /** This uses a transaction so that it is retried after a deadlock with the mail worker. */
  async delete(caller: Caller, id: string): Promise<Mail> {
    const query = sql<Mail>`delete from mail where ${named(caller, id)} returning ${MAIL_COLUMNS}`;
    const { rows } = await this.database.of(caller.site.id).transaction((tx) => query.execute(tx));
    if (!rows[0]) throw notFound("mail", id);
    return Mail.fromPartial(rows[0]);
  }

  async list(caller: Caller, request: ListMailRequest): Promise<ListMailResponse> {
    const inState = request.state === "MAIL_STATE_UNSPECIFIED" ? sql`true` : sql`state = ${request.state}`;
    const { rows, nextPageToken } = await this.pager.page(request, {
      boundTo: ["mail", caller.site.id, request.state],
      fetch: (before: number = Number.MAX_SAFE_INTEGER, count) =>
        select(
          this.database.of(caller.site.id).sql,
          sql`${visibleTo(caller)} and ${inState} and number < ${before}`,
          count,
        ),
      cursor: ({ number }) => number,
    });
    return { mails: rows.map((row) => Mail.fromPartial(row)), nextPageToken };
  }

  /** A message is the idempotency record of the call that sent it, so a repeat gets its current state. */
  async findByRequestId(
    siteId: number,
    requestId: string,
    database = this.database.of(siteId).sql,
  ): Promise<IdempotencyRecord<Mail> | undefined> {
    const [row] = await select(database, sql`site_id = ${siteId} and request_id = ${requestId}`, 1);
    return row && { digest: row.request_digest, result: () => Mail.fromPartial(row) };
  }

  async deleteOld(retentionSeconds: number, signal: AbortSignal): Promise<void> {
    const isOld = sql`end_time < now() - make_interval(secs => ${retentionSeconds})`;
    await sweepRows(this.database.sql, "mail", isOld, signal);
  }
}

async function select(database: Sql, condition: Fragment, count: number) {
  const { rows } = await sql<Mail & { number: number; request_digest: Buffer }>`
    select number, request_digest, ${MAIL_COLUMNS} from mail where ${condition} order by number desc limit ${count}
  `.execute(database);
  return rows;
}
