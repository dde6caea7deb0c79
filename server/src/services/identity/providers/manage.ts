// Lists, links and unlinks a user's identities.
import type { ListIdentitiesRequest, ListIdentitiesResponse, UnlinkIdentityRequest } from "#gen/identity.js";
import { notFound, required } from "../../../api/errors.js";
import { limitExceeded } from "../../../api/limits.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { requireWayIn } from "../logins/ways.js";
import { endSessions } from "../users/accounts.js";
import { type Subject, subjectOf, withSubject } from "../users/subject.js";
import { rememberUnlink } from "./join.js";
import { identitiesOfAccount, insertLinks, isIdentity, nameOf, touchLink } from "./links.js";
import { MAX_IDENTITIES } from "./portable.js";
import type { Profile } from "./profile.js";
import { linkOf } from "./users.js";

export async function listIdentities(
  call: IdentityCall,
  request: ListIdentitiesRequest,
): Promise<ListIdentitiesResponse> {
  const { account } = (await subjectOf(call, request.user)).user;
  const all = account ? await identitiesOfAccount(call, call.sql, account) : [];
  all.sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
  const { rows, nextPageToken } = await call.identity.store.pager.page(request, {
    boundTo: ["identities", call.siteId, account?.id ?? 0],
    fetch: async (after: string | undefined, count) => all.filter((one) => nameOf(one) > (after ?? "")).slice(0, count),
    cursor: (one) => nameOf(one),
  });
  return { identities: rows, nextPageToken };
}

export function linkIdentity(call: IdentityCall, subject: Subject, profile: Profile): Promise<void> {
  return withSubject(call, subject, async (tx, account) => {
    if (await touchLink(call, tx, account, profile)) return;
    const count = (await identitiesOfAccount(call, tx, account)).length + 1;
    if (count > MAX_IDENTITIES)
      throw limitExceeded("identities", MAX_IDENTITIES, count, "the number of the user's linked identities");
    await insertLinks(call, tx, [linkOf(profile, subject.user)]);
    await audit(call, tx, "IDENTITY_LINKED", subject.user.id);
  });
}

export async function unlinkIdentity(call: IdentityCall, request: UnlinkIdentityRequest): Promise<void> {
  const identity = { issuer: required(request.issuer, "issuer"), subject: required(request.subject, "subject") };
  const subject = await subjectOf(call, request.user, { recent: true });
  await withSubject(call, subject, async (tx, account) => {
    await tx
      .deleteFrom("linked_identities")
      .where(isIdentity(call, identity))
      .where("account_id", "=", account.id)
      .returning("subject")
      .executeTakeFirstOrThrow(() => notFound("linked identity", nameOf(identity)));
    await requireWayIn(call, tx, subject.user, account);
    await rememberUnlink(call, tx, account, identity.issuer);
    // Whoever held the provider's account may have logged in with it.
    await endSessions(tx, account, subject.session?.id ?? "");
    await audit(call, tx, "IDENTITY_UNLINKED", subject.user.id);
  });
}
