import type { ListSessionsRequest, ListSessionsResponse, RevokeSessionsRequest } from "#gen/identity.js";
import { invalidField, notFound, required } from "../../../api/errors.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { endSessions, ofAccount } from "../users/accounts.js";
import { lacksConfirmedEmail } from "../users/email.js";
import { subjectOf, withSubject } from "../users/subject.js";
import { Lifetime } from "./lifetime.js";
import { lacksSecondFactor } from "./live.js";

export async function listSessions(call: IdentityCall, request: ListSessionsRequest): Promise<ListSessionsResponse> {
  const { user, session: currentSession } = await subjectOf(call, request.user);
  const accountId = user.account?.id ?? 0;
  const now = new Date();
  const { rows, nextPageToken } = await call.identity.store.pager.page(request, {
    boundTo: ["sessions", call.siteId, accountId],
    fetch: (before: number | undefined, count) =>
      call.sql
        .selectFrom("sessions")
        .select([
          "id",
          "number",
          "extended",
          "impersonated",
          "has_second_factor",
          "create_time",
          "seen_time",
          "verified_until",
          "expire_time",
          "client_address",
          "user_agent",
        ])
        .where((row) => row.and({ site_id: call.siteId, account_id: accountId }))
        .where("expire_time", ">", now)
        .where("number", "<", before ?? Number.MAX_SAFE_INTEGER)
        .orderBy("number", "desc")
        .limit(count)
        .execute(),
    cursor: (row) => row.number,
  });
  const isUnconfirmed = lacksConfirmedEmail(call.userType, user.object.fields, user.account?.verified_email);
  const sessions = rows.map((row) => {
    const times = {
      created: +row.create_time,
      seen: +row.seen_time,
      verified_until: row.verified_until && +row.verified_until,
    };
    const isVerified =
      !isUnconfirmed &&
      !lacksSecondFactor(call, row) &&
      new Lifetime(call.userType, true, row.extended).verifiedUntil(times, +now);
    return {
      id: row.id,
      level: isVerified ? ("IDENTITY_LEVEL_VERIFIED" as const) : ("IDENTITY_LEVEL_IDENTIFIED" as const),
      createTime: row.create_time,
      lastSeenTime: row.seen_time,
      clientAddress: row.client_address,
      userAgent: row.user_agent,
      current: row.id === currentSession?.id,
      impersonated: row.impersonated,
    };
  });
  return { sessions, nextPageToken };
}

export async function revokeSessions(call: IdentityCall, request: RevokeSessionsRequest): Promise<number> {
  const which = required(request.sessions, "sessions");
  if (which.value === false) throw invalidField("all", "must be true, if it is given");
  const subject = await subjectOf(call, request.user);
  return withSubject(call, subject, async (tx, account) => {
    await audit(call, tx, "SESSIONS_REVOKED", subject.user.id);
    if (which.$case === "all") return endSessions(tx, account, subject.session?.id ?? "");
    const sessionId = required(which.value, "session_id");
    const one = tx.deleteFrom("sessions").where(ofAccount(account)).where("id", "=", sessionId);
    await one.returning("id").executeTakeFirstOrThrow(() => notFound("session", sessionId));
    return 1;
  });
}
