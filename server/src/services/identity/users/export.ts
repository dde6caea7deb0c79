import type { ExportUsersResponse, PortableUser } from "#gen/identity.js";
import { splitToFit } from "../../../api/wire-size.js";
import type { Tx } from "../../../platform/db/database.js";
import { type ObjectRow, Path, scanCollection, toStoredObject } from "../../object-store/index.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { openSecret } from "../totp.js";
import { accountsOf } from "./accounts.js";
import { isEmailVerified } from "./email.js";

/** In the temporary file, the TOTP secrets stay sealed. */
type Buffered = Omit<PortableUser, "user"> & {
  row: Omit<ObjectRow, "create_time" | "update_time"> & { create_time: Date | string; update_time: Date | string };
};

export async function* exportUsers(call: IdentityCall): AsyncIterable<ExportUsersResponse> {
  await audit(call, call.sql, "USERS_EXPORTED");
  const progress = { exportedCount: 0, totalCount: 0 };
  const batches = call.identity.diskBuffers.ofSnapshot<Buffered[]>(call.siteId, (add) =>
    call.database.snapshot(async (tx) => {
      for await (const rows of scanCollection(tx, call.siteId, call.userType.collection)) {
        call.context.signal.throwIfAborted();
        progress.totalCount += rows.length;
        await add(await withCredentials(call, tx, rows));
      }
      if (!progress.totalCount) await add([]);
    }),
  );
  for await (const batch of batches) {
    const users = batch.map(({ row, totpSecret, ...credentials }) => ({
      ...credentials,
      user: toStoredObject({ ...row, create_time: new Date(row.create_time), update_time: new Date(row.update_time) }),
      totpSecret: totpSecret && openSecret(call, Path.trusted(row.path).key, totpSecret),
    }));
    for (const part of splitToFit(users)) {
      progress.exportedCount += part.length;
      yield { users: part, ...progress };
    }
  }
}

async function withCredentials(call: IdentityCall, tx: Tx, rows: ObjectRow[]): Promise<Buffered[]> {
  const keyOf = ({ path }: ObjectRow) => Path.trusted(path).key;
  const accounts = await accountsOf(call, tx, rows.map(keyOf));
  return rows.map((row) => {
    const account = accounts.get(keyOf(row));
    return {
      row,
      passwordHash: account?.password_hash ?? "",
      disabled: !!account?.disabled,
      emailVerified: isEmailVerified(call.userType, row.fields, account?.verified_email),
      totpSecret: account?.totp_secret ?? "",
      backupCodeDigests: account?.backup_codes ?? [],
    };
  });
}
