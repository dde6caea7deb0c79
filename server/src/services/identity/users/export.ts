import type { ExportUsersResponse, PortableUser } from "#gen/identity.js";
import type { StoredObject } from "#gen/object_store.js";
import { splitToFit } from "../../../api/wire-size.js";
import type { Tx } from "../../../platform/db/database.js";
import { type ObjectRow, Path, scanCollection, toStoredObject } from "../../object-store/index.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { exportPasskeys } from "../passkeys/portable.js";
import { identitiesOf } from "../providers/links.js";
import { openSecret } from "../totp.js";
import { accountsOf } from "./accounts.js";
import { isEmailVerified } from "./email.js";

type BufferedUser = PortableUser & { user: StoredObject };

export async function* exportUsers(call: IdentityCall): AsyncIterable<ExportUsersResponse> {
  await audit(call, call.sql, "USERS_EXPORTED");
  const progress = { exportedCount: 0, totalCount: 0 };
  // In the temporary file, the TOTP secrets stay sealed.
  const batches = call.identity.store.diskBuffers.ofSnapshot<BufferedUser[]>(call.siteId, (add) =>
    call.database.snapshot(async (tx) => {
      for await (const rows of scanCollection(tx, call.siteId, call.userType.collection)) {
        call.context.signal.throwIfAborted();
        progress.totalCount += rows.length;
        await add(await withCredentials(call, tx, rows));
      }
      if (!progress.totalCount) await add([]);
    }),
  );
  for await (const users of batches) {
    for (const one of users) one.totpSecret &&= openSecret(call, Path.trusted(one.user.path).key, one.totpSecret);
    for (const part of splitToFit(users)) {
      progress.exportedCount += part.length;
      yield { users: part, ...progress };
    }
  }
}

async function withCredentials(call: IdentityCall, tx: Tx, rows: ObjectRow[]): Promise<BufferedUser[]> {
  const keyOf = ({ path }: ObjectRow) => Path.trusted(path).key;
  const accounts = await accountsOf(call, tx, rows.map(keyOf));
  const identities = await identitiesOf(call, tx, accounts.values());
  const passkeys = await exportPasskeys(call, tx, accounts.values());
  return rows.map((row) => {
    const account = accounts.get(keyOf(row));
    return {
      user: toStoredObject(row),
      passwordHash: account?.password_hash ?? "",
      disabled: !!account?.disabled,
      emailVerified: isEmailVerified(call.userType, row.fields, account?.verified_email),
      totpSecret: account?.totp_secret ?? "",
      identities: identities.get(account?.id) ?? [],
      backupCodeDigests: account?.backup_codes ?? [],
      passkeys: (account && passkeys.get(account.id)) ?? [],
    };
  });
}
