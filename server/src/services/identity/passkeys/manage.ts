// Lists, renames and deletes a user's passkeys. These calls also work while the type has passkeys turned off.
import type {
  DeletePasskeyRequest,
  ListPasskeysRequest,
  ListPasskeysResponse,
  RenamePasskeyRequest,
  RenamePasskeyResponse,
} from "#gen/identity.js";
import { checkCharacters, notFound, required } from "../../../api/errors.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { requireSecondFactorLeft, requireWayIn } from "../logins/ways.js";
import { endSessions, ofAccount } from "../users/accounts.js";
import { subjectOf, withSubject } from "../users/subject.js";
import { MAX_NAME_CHARACTERS, selectPasskeys, toPasskey } from "./stored.js";

export async function listPasskeys(call: IdentityCall, request: ListPasskeysRequest): Promise<ListPasskeysResponse> {
  const { key, account } = (await subjectOf(call, request.user)).user;
  const query = selectPasskeys(call, call.sql, account ? [account.id] : []);
  const { rows, nextPageToken } = await call.identity.store.pager.page(request, {
    boundTo: ["passkeys", call.owner, key],
    fetch: (after: number = 0, count) => query.where("number", ">", after).limit(count).execute(),
    cursor: ({ number }) => number,
  });
  return { passkeys: rows.map(toPasskey), nextPageToken };
}

export async function renamePasskey(call: IdentityCall, request: RenamePasskeyRequest): Promise<RenamePasskeyResponse> {
  const [id, name] = [required(request.passkeyId, "passkey_id"), required(request.name.trim(), "name")];
  checkCharacters(name, "name", MAX_NAME_CHARACTERS);
  return withSubject(call, await subjectOf(call, request.user), async (tx, account) => {
    const query = tx.updateTable("passkeys").set({ name }).where(ofAccount(account)).where("id", "=", id);
    return { passkey: toPasskey(await query.returningAll().executeTakeFirstOrThrow(() => notFound("passkey", id))) };
  });
}

/** A passkey is often deleted because its device is lost, so the user's other sessions end with it. */
export async function deletePasskey(call: IdentityCall, request: DeletePasskeyRequest): Promise<void> {
  const id = required(request.passkeyId, "passkey_id");
  const subject = await subjectOf(call, request.user, { recent: true });
  await withSubject(call, subject, async (tx, account) => {
    const query = tx.deleteFrom("passkeys").where(ofAccount(account)).where("id", "=", id).returningAll();
    const deleted = await query.executeTakeFirstOrThrow(() => notFound("passkey", id));
    if (deleted.rp_id === call.userType.settings.passkeys?.rpId) {
      // An administrator must be able to revoke a stolen passkey, even if it is the last way in.
      if (subject.session) await requireWayIn(call, tx, subject.user, account);
      if (deleted.user_verified) await requireSecondFactorLeft(call, tx, subject, account);
    }
    await endSessions(tx, account, subject.session?.id ?? "");
    await audit(call, tx, "PASSKEY_DELETED", subject.user.id);
  });
}
