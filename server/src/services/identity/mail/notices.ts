// A notice tells a user by mail that their account has changed. The change's transaction only adds a row to
// `account_notices`, so a notice exists exactly if the change was committed, and no template or full queue can fail the
// change. notice-worker.ts turns the rows into messages.
import { isAddress } from "../../../lib/text/email-address.js";
import type { Sql } from "../../../platform/db/database.js";
import { type Fields, lookUpObjects, type SavedObject, type WriteSession } from "../../object-store/index.js";
import type { AuditEventName } from "../audit.js";
import type { ResolvedUserType } from "../user-type.js";
import { emailOf, isEmailVerified } from "../users/email.js";
import { localeOf } from "./render.js";

/** These audit events cause a notice. Each value is a folder of templates in /bits/mail/identity/. */
const NOTICE_OF_EVENT: Partial<Record<AuditEventName, string>> = {
  PASSWORD_CHANGED: "password-changed",
  PASSWORD_SET: "password-changed",
  PASSWORD_RESET: "password-changed",
  TOTP_ENABLED: "second-factor-changed",
  TOTP_DISABLED: "second-factor-changed",
  BACKUP_CODES_RENEWED: "second-factor-changed",
  PASSKEY_ADDED: "passkeys-changed",
  PASSKEY_DELETED: "passkeys-changed",
  IDENTITY_LINKED: "providers-changed",
  IDENTITY_UNLINKED: "providers-changed",
  CREDENTIALS_CLEARED: "credentials-cleared",
};

/** A notice that cannot be composed is tried for this long, and its message may then wait as long in the outbox. */
export const NOTICE_LIFETIME_MS = 86_400_000;

interface Owner {
  siteId: number;
  userType: ResolvedUserType;
}

export class Notices {
  /** A server that cannot send mail has no worker, and keeps no notices. */
  constructor(private readonly worker: { expectCommit(): void } | undefined) {}

  /** The audit trail calls this for every event, in the event's transaction. */
  async addForEvent(owner: Owner, tx: Sql, event: AuditEventName, userIds: string[]): Promise<void> {
    const kind = NOTICE_OF_EVENT[event];
    if (!kind || !this.areOn(owner.userType)) return;
    for (const id of userIds) {
      const { key } = owner.userType.collection.child(id);
      const [object] = await lookUpObjects(tx, [{ siteId: owner.siteId, key }]);
      if (object) await this.add(owner, tx, kind, key, [object.fields]);
    }
  }

  /** Tells the old and the new address of each user. The write hook calls this, as no audit event holds an address. */
  async addForAddresses(session: WriteSession, userType: ResolvedUserType, users: SavedObject[]): Promise<void> {
    if (!this.areOn(userType)) return;
    for (const { path, stored, row } of users) {
      const before = stored?.fields ?? {};
      const isOnlyRespelled = isEmailVerified(userType, row.fields, emailOf(userType, before));
      if (!isOnlyRespelled)
        await this.add({ siteId: session.siteId, userType }, session.tx, "address-changed", path.key, [
          before,
          row.fields,
        ]);
    }
  }

  /** Tells a user that a sign-up has given their address. It stands in for an error, so it needs no `send_notices`. */
  async addForSignUp(owner: Owner, tx: Sql, key: string, fields: Fields): Promise<void> {
    await this.add(owner, tx, "signup-attempt", key, [fields]);
  }

  private areOn({ settings }: ResolvedUserType): boolean {
    return settings.mail.sendNotices && !!this.worker;
  }

  /** Adds a notice to the address in each version of a user's fields. */
  private async add(
    { siteId, userType }: Owner,
    tx: Sql,
    kind: string,
    key: string,
    versions: Fields[],
  ): Promise<void> {
    const reachable = versions.filter((fields) => isAddress(emailOf(userType, fields)));
    if (!reachable.length) return;
    const ownColumns = { site_id: siteId, user_type: userType.name };
    const account = await tx
      .selectFrom("accounts")
      .select(["verified_email", "password_hash", "last_login_time"])
      .where((row) => row.and({ ...ownColumns, object_key: key }))
      .executeTakeFirst();
    // The link with which a provider signs a user up is no change.
    if (kind === "providers-changed" && !account?.password_hash && !account?.last_login_time) return;
    const rows = reachable.map((fields) => ({
      ...ownColumns,
      kind,
      email: emailOf(userType, fields),
      is_confirmed: isEmailVerified(userType, fields, account?.verified_email),
      locale: localeOf(userType, fields),
      expire_time: new Date(Date.now() + NOTICE_LIFETIME_MS),
    }));
    await tx.insertInto("account_notices").values(rows).execute();
    this.worker?.expectCommit();
  }
}
