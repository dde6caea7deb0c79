import { sql } from "kysely";
import type { ImportUsersRequest, PortableUser } from "#gen/identity.js";
import { invalidField, quote, required } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { applyWrites, checkImport, itemLocator, type WriteSession, withLocator } from "../../object-store/index.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { importPasskeys, passkeyChecker } from "../passkeys/portable.js";
import { checkImportedHash } from "../passwords/credential.js";
import { insertLinks } from "../providers/links.js";
import { checkIdentities } from "../providers/portable.js";
import { sealSecret } from "../totp.js";
import { userPath } from "./accounts.js";
import { emailOf } from "./email.js";

/** Stores one request's users in one transaction, and returns how many were not skipped. */
export async function importUsers(
  call: IdentityCall,
  { users, mode, validateOnly }: ImportUsersRequest,
): Promise<number> {
  const { userType, limits, context, identity } = call;
  checkLimit(limits, "batch_objects", users.length, "the number of users");
  const checkPasskeys = await passkeyChecker(call, users);
  const checked = users.map((user, index) =>
    withLocator(itemLocator("users", index), () => ({ ...checkUser(call, user), passkeys: checkPasskeys(user) })),
  );
  const writes = checkImport({ objects: checked.map(({ object }) => object), mode }, limits, (index) =>
    itemLocator("users", index, ".user"),
  );
  for (const { account, isPlaintext } of checked) {
    if (isPlaintext && validateOnly) account.password_hash = null;
    else if (isPlaintext)
      account.password_hash = await identity.hasher.hashExisting(account.password_hash ?? "", userType, context);
  }

  return transact(call, validateOnly, async (session) => {
    const results = await applyWrites(session, writes);
    await session.flush();
    const stored = checked.filter((_, at) => results[at]?.path);
    // If two users have the same id, the later has replaced the earlier.
    const accounts = [...new Map(stored.map(({ account }) => [account.object_key, account])).values()];
    if (!accounts.length) return 0;
    const keys = accounts.map(({ object_key }) => object_key);
    await sql`delete from accounts where ${call.ownRows} and object_key = any(${keys})`.execute(session.tx);
    await sql`
      insert into accounts (site_id, user_type, object_key, password_hash, disabled, verified_email, totp_secret, backup_codes)
      select ${call.siteId}, ${userType.name}, * from jsonb_to_recordset(${JSON.stringify(accounts)})
        as given (object_key text, password_hash text, disabled boolean, verified_email text, totp_secret text, backup_codes text[])
    `.execute(session.tx);
    const links = new Map(stored.map(({ account, links }) => [account.object_key, links]));
    await insertLinks(call, session.tx, [...links.values()].flat());
    await importPasskeys(call, session.tx, new Map(stored.map((one) => [one.account.object_key, one.passkeys])));
    const userIds = stored.map(({ object }) => object.id);
    await audit(call, session.tx, "USER_IMPORTED", userIds);
    return stored.length;
  });
}

/** With `rollsBack`, the work meets every check of a real write, and leaves nothing behind. */
async function transact(call: IdentityCall, rollsBack: boolean, work: (session: WriteSession) => Promise<number>) {
  if (!rollsBack) return call.write(work);
  const rollback = new Error("the import was only validated");
  let count = 0;
  try {
    return await call.write<number>(async (session) => {
      count = await work(session);
      throw rollback;
    });
  } catch (error) {
    if (error !== rollback) throw error;
    return count;
  }
}

function checkUser(call: IdentityCall, input: PortableUser) {
  const { passwordHash, disabled, emailVerified, backupCodeDigests } = input;
  const user = required(input.user, "user");
  const path = userPath(call, user.id, "user.id");
  if (user.path && !user.path.endsWith(`/${user.id}`))
    throw invalidField("user.path", `is ${quote(user.path)}, which does not end in the id`);
  const totpSecret = input.totpSecret.replace(/[\s=]/g, "").toUpperCase();
  if (!/^([A-Z2-7]{16,256})?$/.test(totpSecret))
    throw invalidField("totp_secret", "must be 16 to 256 characters of base 32");
  if (backupCodeDigests.length > 100 || !backupCodeDigests.every((digest) => /^[\da-f]{64}$/.test(digest))) {
    throw invalidField("backup_code_digests", "must be at most 100 SHA-256 digests, in lowercase hex");
  }
  if (backupCodeDigests.length && !totpSecret) throw invalidField("backup_code_digests", "need a totp_secret");
  const email = emailOf(call.userType, user.fields ?? {});
  if (emailVerified && !email)
    throw invalidField("email_verified", `is set, and the user has no ${call.userType.settings.emailField}`);
  const isPlaintext = !!passwordHash && checkImportedHash(call, passwordHash) === "plaintext";
  // A weak password in plain text may equal a name by chance, so there the field's own name must agree.
  const [copy] =
    Object.entries(user.fields ?? {}).find(
      ([name, value]) => passwordHash && value === passwordHash && (!isPlaintext || /pass|pwd/i.test(name)),
    ) ?? [];
  if (copy !== undefined)
    throw invalidField(
      `user.fields.${copy}`,
      "repeats password_hash where any objects:read key could read it; leave it out",
    );
  return {
    object: { ...user, path: path.text },
    isPlaintext,
    links: checkIdentities(call.userType.settings.providers, input.identities).map((one) => ({
      ...one,
      objectKey: path.key,
    })),
    account: {
      object_key: path.key,
      password_hash: passwordHash || null,
      disabled,
      verified_email: emailVerified ? email : null,
      totp_secret: totpSecret ? sealSecret(call, path.key, totpSecret) : null,
      backup_codes: backupCodeDigests,
    },
  };
}
