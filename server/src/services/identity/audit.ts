import { sql } from "kysely";
import type { AuditEvent, AuditKind, ListAuditEventsRequest } from "#gen/identity.js";
import type { Caller } from "../../api/caller.js";
import type { Sql } from "../../platform/db/database.js";
import type { IdentityCall, Visitor } from "./call.js";

type Unprefixed<Name> = Name extends `AUDIT_KIND_${infer Rest}` ? Rest : never;
export type AuditEventName = Exclude<Unprefixed<AuditKind>, "UNSPECIFIED">;

/** Returns the visitor's columns. Values are truncated, so that a header of any length cannot fail a login. */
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
  event: AuditEventName,
  userIds: string[],
): Promise<void> {
  const { client_address, user_agent } = visitorColumns(visitor);
  await sql`
    insert into audit_events (site_id, kind, user_type, user_id, api_key_id, client_address, user_agent)
    select ${siteId}, ${`AUDIT_KIND_${event}`}, ${userType}, unnest(${userIds}::text[]),
      ${caller ? (caller.key?.id ?? "root") : ""}, ${client_address}, ${user_agent}
  `.execute(database);
}

/** Records an audit event. Pass the transaction of the change, so that both are committed or neither is. */
export function audit(
  call: IdentityCall,
  database: Sql,
  event: AuditEventName,
  userIds: string | string[] = "",
): Promise<void> {
  const origin = {
    siteId: call.siteId,
    caller: call.context.caller,
    userType: call.userType.name,
    visitor: call.visitor,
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
