import { sql } from "kysely";
import type { AuditEvent, AuditKind, ListAuditEventsRequest } from "#gen/identity.js";
import type { Caller } from "../../api/caller.js";
import type { Sql } from "../../platform/db/database.js";
import type { Realm, Visitor } from "./realm.js";

type Unprefixed<Name> = Name extends `AUDIT_KIND_${infer Rest}` ? Rest : never;
export type Event = Exclude<Unprefixed<AuditKind>, "UNSPECIFIED">;

/** A header of any length must not fail a login, so it is cut. */
export const visitorColumns = ({ clientAddress = "", userAgent = "" }: Visitor) => ({
  client_address: clientAddress.slice(0, 100).toWellFormed(),
  user_agent: userAgent.slice(0, 500).toWellFormed(),
});

interface EventOrigin {
  siteId: number;
  caller: Caller | undefined;
  userType: string;
  visitor?: Visitor;
}

export async function recordEvents(
  database: Sql,
  { siteId, caller, userType, visitor = {} }: EventOrigin,
  event: Event,
  userIds: string[],
): Promise<void> {
  const { client_address, user_agent } = visitorColumns(visitor);
  await sql`
    insert into audit_events (site_id, kind, user_type, user_id, api_key_id, client_address, user_agent)
    select ${siteId}, ${`AUDIT_KIND_${event}`}, ${userType}, unnest(${userIds}::text[]),
      ${caller ? (caller.key?.id ?? "root") : ""}, ${client_address}, ${user_agent}
  `.execute(database);
}

/** Pass the transaction of what happened, so that it is recorded if and only if it did. */
export function audit(realm: Realm, database: Sql, event: Event, userIds: string | string[] = ""): Promise<void> {
  const origin = {
    siteId: realm.siteId,
    caller: realm.context.caller,
    userType: realm.kind.name,
    visitor: realm.visitor,
  };
  return recordEvents(database, origin, event, [userIds].flat());
}

export async function listEvents(
  database: Sql,
  siteId: number,
  request: ListAuditEventsRequest,
  before: number | undefined,
  count: number,
) {
  let query = database.selectFrom("audit_events").selectAll().where("site_id", "=", siteId);
  if (request.userType) query = query.where("user_type", "=", request.userType);
  if (request.userId) query = query.where("user_id", "=", request.userId);
  if (request.kind !== "AUDIT_KIND_UNSPECIFIED") query = query.where("kind", "=", request.kind);
  if (before !== undefined) query = query.where("number", "<", before);
  const rows = await query.orderBy("number", "desc").limit(count).execute();
  return rows.map((row): AuditEvent & { number: number } => ({
    number: row.number,
    createTime: row.time,
    kind: row.kind as AuditKind,
    userType: row.user_type,
    userId: row.user_id,
    apiKeyId: row.api_key_id,
    clientAddress: row.client_address,
    userAgent: row.user_agent,
  }));
}
