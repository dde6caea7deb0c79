import { sql } from "kysely";
import type { AuditEvent, AuditKind, ListAuditEventsRequest } from "#gen/identity.js";
import type { Caller } from "../../api/caller.js";
import type { Sql } from "../../platform/db/database.js";
import type { Store } from "../object-store/index.js";
import type { IdentityCall, Visitor } from "./call.js";

type Unprefixed<Name> = Name extends `AUDIT_KIND_${infer Rest}` ? Rest : never;
export type AuditEventName = Exclude<Unprefixed<AuditKind>, "UNSPECIFIED">;

/** Returns the visitor's columns. Values are truncated, so that a header of any length cannot fail a login. */
export const visitorColumns = ({ clientAddress = "", userAgent = "" }: Visitor) => ({
  client_address: clientAddress.slice(0, 100).toWellFormed(),
  user_agent: userAgent.slice(0, 500).toWellFormed(),
});

/** An `IdentityCall` is an origin. A write to the store has no visitor, and no caller if the server makes it. */
type EventOrigin = Pick<IdentityCall, "siteId" | "userType"> & { caller: Caller | undefined; visitor?: Visitor };

/** Records an audit event. Pass the transaction of the change, so that both are committed or neither is. */
export async function audit(
  { siteId, caller, userType, visitor = {} }: EventOrigin,
  database: Sql,
  event: AuditEventName,
  userIds: string | string[] = "",
): Promise<void> {
  const { client_address, user_agent } = visitorColumns(visitor);
  await sql`
    insert into audit_events (site_id, kind, user_type, user_id, api_key_id, client_address, user_agent)
    select ${siteId}, ${`AUDIT_KIND_${event}`}, ${userType.name}, unnest(${[userIds].flat()}::text[]),
      ${caller ? (caller.key?.id ?? "root") : ""}, ${client_address}, ${user_agent}
  `.execute(database);
}

export async function listEvents({ database, pager }: Store, siteId: number, request: ListAuditEventsRequest) {
  let query = database.of(siteId).sql.selectFrom("audit_events").selectAll().where("site_id", "=", siteId);
  if (request.userType) query = query.where("user_type", "=", request.userType);
  if (request.userId) query = query.where("user_id", "=", request.userId);
  if (request.kind !== "AUDIT_KIND_UNSPECIFIED") query = query.where("kind", "=", request.kind);
  const { rows, nextPageToken } = await pager.page(request, {
    boundTo: ["audit events", siteId, request.userType, request.userId, request.kind],
    fetch: (before: number = Number.MAX_SAFE_INTEGER, count) =>
      query.where("number", "<", before).orderBy("number", "desc").limit(count).execute(),
    cursor: ({ number }) => number,
  });
  const events = rows.map(
    (row): AuditEvent => ({
      createTime: row.time,
      kind: row.kind as AuditKind,
      userType: row.user_type,
      userId: row.user_id,
      apiKeyId: row.api_key_id,
      clientAddress: row.client_address,
      userAgent: row.user_agent,
    }),
  );
  return { events, nextPageToken };
}
