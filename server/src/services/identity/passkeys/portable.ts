// Moves passkeys with their users, in ExportUsers and ImportUsers.
import { sql } from "kysely";
import type { PortableUser } from "#gen/identity.js";
import type { PortablePasskey } from "#gen/login_methods.js";
import { alreadyExists, checkCharacters, invalidField, required } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import type { Tx } from "../../../platform/db/database.js";
import type { IdentityCall } from "../call.js";
import { checkRpId } from "./policy.js";
import { MAX_NAME_CHARACTERS, selectPasskeys, toPasskey } from "./stored.js";
import { checkCredentialId, knownTransports, publicKeyChecker } from "./webauthn.js";

/** Returns the accounts' passkeys, by account id. */
export async function exportPasskeys(call: IdentityCall, tx: Tx, accounts: Iterable<{ id: number }>) {
  const byAccount = new Map(Array.from(accounts, ({ id }) => [id, [] as PortablePasskey[]]));
  for (const row of await selectPasskeys(call, tx, [...byAccount.keys()]).execute()) {
    const { public_key: publicKey, user_handle: userHandle, sign_count: signCount, transports } = row;
    byAccount.get(row.account_id)?.push({ passkey: toPasskey(row), publicKey, userHandle, signCount, transports });
  }
  return byAccount;
}

/** Returns a function that checks one user's passkeys. The library is loaded only if some user has one. */
export async function passkeyChecker(call: IdentityCall, users: PortableUser[]) {
  const checkKey = users.some(({ passkeys }) => passkeys.length) ? await publicKeyChecker() : undefined;
  return ({ passkeys }: PortableUser) => (checkKey ? checkPasskeys(call, passkeys, checkKey) : []);
}

/** Returns the rows for `importPasskeys`. */
function checkPasskeys(
  { userType, limits }: IdentityCall,
  passkeys: PortablePasskey[],
  checkKey: (key: Uint8Array, field: string) => void,
) {
  checkLimit(limits, "user_passkeys", passkeys.length, "the number of the user's passkeys");
  const rows = [];
  for (const [at, { publicKey, userHandle, signCount, transports, ...input }] of passkeys.entries()) {
    const field = (name: string) => `passkeys[${at}].${name}`;
    const passkey = required(input.passkey, field("passkey"));
    checkCredentialId(passkey.id, field("passkey.id"));
    checkCharacters(passkey.name, field("passkey.name"), MAX_NAME_CHARACTERS);
    const rpId = passkey.rpId || userType.settings.passkeys?.rpId;
    if (!rpId) throw invalidField(field("passkey.rp_id"), "is required, as the user type has no `passkeys`");
    checkRpId(rpId, field("passkey.rp_id"));
    checkKey(publicKey, field("public_key"));
    if (!userHandle.length || userHandle.length > 64) throw invalidField(field("user_handle"), "must be 1 to 64 bytes");
    rows.push({
      id: passkey.id,
      name: passkey.name,
      rp_id: rpId,
      public_key: byteaText(publicKey),
      user_handle: byteaText(userHandle),
      sign_count: signCount,
      transports: knownTransports(transports),
      user_verified: passkey.userVerified,
      backed_up: passkey.backedUp,
      create_time: passkey.createTime ?? new Date(),
      last_use_time: passkey.lastUseTime,
    });
  }
  return rows;
}

const byteaText = (bytes: Uint8Array) => `\\x${Buffer.from(bytes).toString("hex")}`;

type CheckedPasskeys = ReturnType<typeof checkPasskeys>;

/** Stores passkeys for accounts that have just been inserted, by their objects' keys. An id that is taken fails. */
export async function importPasskeys(call: IdentityCall, tx: Tx, byUser: Map<string, CheckedPasskeys>): Promise<void> {
  const given = [...byUser].flatMap(([object_key, rows]) => rows.map((row) => ({ ...row, object_key })));
  if (!given.length) return;
  const columns = sql`name, rp_id, public_key, user_handle, sign_count, transports, user_verified, backed_up, create_time, last_use_time`;
  const { rows } = await sql<{ id: string }>`
    insert into passkeys (site_id, user_type, account_id, id, ${columns})
    select site_id, user_type, accounts.id, given.id, ${columns}
    from jsonb_to_recordset(${JSON.stringify(given.map((row, position) => ({ ...row, position })))}) as given (
      position int, object_key text, id text, name text, rp_id text, public_key bytea, user_handle bytea, sign_count bigint,
      transports text[], user_verified boolean, backed_up boolean, create_time timestamptz, last_use_time timestamptz
    ) join accounts using (object_key) where ${call.ownRows} order by position
    on conflict do nothing returning id
  `.execute(tx);
  const stored = new Set(rows.map(({ id }) => id));
  const taken = given.find(({ id }) => !stored.delete(id));
  if (taken) throw alreadyExists("passkey", taken.id);
}
