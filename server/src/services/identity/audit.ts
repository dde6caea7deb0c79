import type { AuditEvent, AuditKind, ListAuditEventsRequest } from "#gen/identity.js";
import type { LoginMethod } from "#gen/login_methods.js";
import type { Caller } from "../../api/caller.js";
import { prepared, type Sql } from "../../platform/db/database.js";
import type { Store } from "../object-store/index.js";
import type { Identity, IdentityCall, Visitor } from "./call.js";

type Unprefixed<Name> = Name extends `AUDIT_KIND_${infer Rest}` ? Rest : never;
export type AuditEventName = Exclude<Unprefixed<AuditKind>, "UNSPECIFIED">;

/** Returns the visitor's columns. Values are truncated, so that a header of any length cannot fail a login. */
export const visitorColumns = ({ clientAddress = "", userAgent = "" }: Visitor) => ({
  client_address: clientAddress.slice(0, 100).toWellFormed(),
  user_agent: userAgent.slice(0, 500).toWellFormed(),
});

/** An `IdentityCall` is an origin. A write to the store has no visitor, and no caller if the server makes it. */
type EventOrigin = Pick<IdentityCall, "siteId" | "userType"> & {
  caller: Caller | undefined;
  visitor?: Visitor;
  identity?: Identity;
};

const insertEvents = (loginMethod = "'LOGIN_METHOD_UNSPECIFIED'") => `insert into audit_events
  (site_id, user_type, kind, user_id, api_key_id, client_address, user_agent, login_method)
  select $1::int, $2::text, $3, unnest($4::text[]), $5, $6, $7, ${loginMethod}`;

function recorder(name: string, text: string) {
  const run = prepared(name, text);
  return async (
    { siteId, caller, userType, visitor = {}, identity }: EventOrigin,
    database: Sql,
    event: AuditEventName,
    userIds: string | string[] = "",
    values: unknown[] = [],
  ): Promise<void> => {
    const { client_address, user_agent } = visitorColumns(visitor);
    const keyId = caller ? (caller.key?.id ?? "root") : "";
    const columns = [`AUDIT_KIND_${event}`, [userIds].flat(), keyId, client_address, user_agent];
    await run(database, [siteId, userType.name, ...columns, ...values]);
    await identity?.notices.addForEvent({ siteId, userType }, database, event, [userIds].flat());
  };
}

/** Records an audit event for each user. Pass the transaction of the change, so that both are committed or neither is. */
export const audit = recorder("insert_audit_events", insertEvents());

/** Works as `audit`, and takes the login method as its one value. */
export const auditLogin = recorder("insert_login_event", insertEvents("$8"));

/**
 * Returns a function like `audit` that makes a change in the same statement, and so needs no transaction. In `change`,
 * $1 is the site and $2 the user type, and the function's `values` start at $8. `loginMethod` names one of them.
 */
export const auditedChange = (name: string, change: string, loginMethod?: string) =>
  recorder(name, `with changed as (${change}) ${insertEvents(loginMethod)}`);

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
      loginMethod: row.login_method as LoginMethod,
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
