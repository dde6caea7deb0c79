// Creates the user of a first login through a provider or by mail, and the user of an invitation.
import { PutObjectRequest } from "#gen/object_store.js";
import { PlinthError, quote } from "../../../api/errors.js";
import type { Tx } from "../../../platform/db/database.js";
import { applyWrites, checkPut, type Fields, newId } from "../../object-store/index.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import {
  type Account,
  loadUser,
  lockAccount,
  reloadAccount,
  type User,
  updateAccount,
  userPath,
} from "../users/accounts.js";
import { checkEmail, emailUnconfirmed } from "../users/email.js";

interface FirstLogin {
  /** The address is empty if the user has none. */
  email: string;
  isEmailConfirmed: boolean;
  /** Of these, only the type's `self_service_fields` are stored, and none that is a login name. */
  fields?: Fields;
  /** An administrator invites the user, so every field is stored, and the type needs no open sign-up. */
  isInvited?: boolean;
  /** Looks for the user once more under the site's write lock, as a racing first login may have created them. */
  find(tx: Tx): Promise<User | undefined>;
  /** This runs in the transaction that creates the user. */
  onCreated?(tx: Tx, user: User, account: Account): Promise<unknown>;
}

/** Creates a user without a password. It fails with ALREADY_EXISTS if another user has the address as a login name. */
export function findOrCreateUser(call: IdentityCall, login: FirstLogin): Promise<{ user: User; isNew: boolean }> {
  const { isEmailConfirmed, isInvited = false } = login;
  const { name, settings } = call.userType;
  const email = login.email.trim();
  return call.write(
    async (session) => {
      const { tx } = session;
      const found = await login.find(tx);
      if (found) return { user: found, isNew: false };
      if (!isInvited && !settings.openSignup)
        throw new PlinthError(
          "LOGIN_FAILED",
          `there is no such user, and the user type ${quote(name)} has no open sign-up`,
        );
      if (!isInvited && settings.requireConfirmedEmail && !(email && isEmailConfirmed)) throw emailUnconfirmed();
      if (email) checkEmail(email, "email");

      const given = Object.entries(login.fields ?? {}).filter(([field]) => isInvited || isProfileField(call, field));
      const fields = Object.fromEntries(email ? [...given, [settings.emailField, email]] : given);
      const path = userPath(call, newId());
      const put = PutObjectRequest.fromPartial({ path: path.text, fields, mode: "WRITE_MODE_CREATE" });
      await applyWrites(session, [{ ...checkPut(put, call.limits), hasNewId: true }]);
      await session.flush();
      const user = (await loadUser(call, tx, path.key)) as User;
      const created = (await lockAccount(call, tx, user)) as Account;
      if (email && isEmailConfirmed) await updateAccount(tx, created, { verified_email: email });
      user.account = await reloadAccount(call, tx, created);
      await audit(call, tx, "USER_CREATED", user.id);
      await login.onCreated?.(tx, user, user.account);
      return { user, isNew: true };
    },
    { asVisitor: !isInvited },
  );
}

const isProfileField = ({ userType: { settings, ownNameFields } }: IdentityCall, field: string): boolean =>
  settings.selfServiceFields.includes(field) && !ownNameFields.includes(field) && field !== settings.emailField;
