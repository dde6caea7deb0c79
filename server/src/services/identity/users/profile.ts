// A visitor can write to a user object in two ways: by signing up, and by changing their own fields.

import type { CreateUserRequest, CreateUserResponse, UpdateProfileRequest } from "#gen/identity.js";
import { PutObjectRequest, StoredObject } from "#gen/object_store.js";
import { invalidField, PlinthError, quote } from "../../../api/errors.js";
import { requireScope } from "../../../api/scopes.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { applyWrites, checkPut, type Fields, member, newId, parseOwnField } from "../../object-store/index.js";
import { auditedChange } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { fingerprint, type LoginName, namesIn } from "../login-names.js";
import { hashToStore } from "../passwords/credential.js";
import { insufficient, requireRecent } from "../sessions/live.js";
import { type Account, lockAccount, userById, userPath } from "./accounts.js";
import { checkEmail, emailOf, isEmailVerified, mailsLinks } from "./email.js";
import { checkNamesFree, draftVerification, mailVerification, signUpUnconfirmed } from "./signup.js";
import { requireStillVerified, subjectByToken } from "./subject.js";

const insertAccount = auditedChange(
  "insert_account",
  "insert into accounts (site_id, user_type, object_key, password_hash) values ($1, $2, $8, $9)",
);

const checkedPut = ({ limits }: IdentityCall, put: Partial<PutObjectRequest>) =>
  checkPut(PutObjectRequest.fromPartial(put), limits);

export async function createUser(call: IdentityCall, request: CreateUserRequest): Promise<CreateUserResponse> {
  const { userType, context } = call;
  const { credential } = request;
  const needAdmin = (purpose: string) => requireScope(context.caller, "identity:admin", purpose);
  if (!userType.settings.openSignup)
    needAdmin(`creating a user of the type ${quote(userType.name)}, which has no open sign-up,`);
  if (credential?.$case !== "password") needAdmin(credential ? "password_hash" : "creating a user without a password");
  const fields = trimNames(call, request.fields ?? {});
  for (const [name, value] of Object.entries(fields))
    if (!isSelfService(call, name) && !holdsOnlyNames(call, [name], value))
      needAdmin(`setting the field ${quote(name)}`);

  const path = userPath(call, request.id || newId(), "id");
  const claimed = claimNames(call, namesIn(userType, path, { fields }));
  const names = claimed.map(({ name }) => name);
  if (!names.length && !userType.nameFields.some(({ source }) => source.isPattern)) {
    throw invalidField(
      `fields.${userType.settings.loginFields[0]?.field}`,
      "is required, as text: the user would have no name to log in by",
    );
  }
  // A user who comes with a hash is migrated from an old site, whose data is accepted as it is.
  if (credential?.$case !== "passwordHash") checkNewEmail(call, fields);
  const write = { ...checkedPut(call, { path: path.text, fields, mode: "WRITE_MODE_CREATE" }), hasNewId: !request.id };
  const hash = credential && (await hashToStore(call, credential, names));
  const { requireConfirmedEmail: needsConfirmation, mail } = userType.settings;
  if (needsConfirmation && hash && !context.caller.scopes.has("identity:admin")) {
    await signUpUnconfirmed(call, { write, fields, names: claimed, hash });
    return { user: StoredObject.create({ fields: {} }), needsConfirmation };
  }
  const email = emailOf(userType, fields);
  const mailsLink = needsConfirmation && mail.verificationUrl && email && credential?.$case === "password";
  const draft = mailsLink && (await draftVerification(call, email));
  const [user] = await call.commit([write], ({ tx }) =>
    insertAccount(call, tx, "USER_CREATED", path.last, [path.key, hash]),
  );
  if (draft) {
    await mailVerification(call, draft, await userById(call, path.last));
    call.identity.outbox.wake();
  }
  return { user: user as StoredObject, needsConfirmation };
}

export async function updateProfile(call: IdentityCall, request: UpdateProfileRequest) {
  const { userType } = call;
  const { token, removeFields, etag } = request;
  const fields = trimNames(call, request.fields ?? {});
  const removed = removeFields.map((path, at) => parseOwnField(path, `remove_fields[${at}]`).names[0] ?? path);
  const touched = [...Object.keys(fields), ...removed];
  const forbidden = touched.find((name) => !isSelfService(call, name));
  // This is refused even with identity:admin, as the fields come from the visitor. An administrator has PutObject.
  if (forbidden !== undefined) {
    const message = `the field ${quote(forbidden)} is not in the user type's self_service_fields; add it there, or set it through the store`;
    throw new PlinthError("SCOPE_MISSING", message, { scope: "identity:admin" });
  }

  const { user: subject, session } = await subjectByToken(call, token);
  const { path } = session.user;
  const write = checkedPut(call, { path, fields, removeFields, etag, mode: "WRITE_MODE_UPDATE" });
  return call.write(
    async (writing) => {
      // Without the lock, a session that a reset is ending could still change the address, and recover the account.
      const account = await lockAccount(call, writing.tx, subject);
      if (!account) throw insufficient("verified");
      await requireStillVerified(call, writing.tx, session);
      const before = { fields: (await writing.get(write.path))?.fields ?? {} };
      if (userType.settings.requireConfirmedEmail) {
        // These checks come before the write, whose own error would tell whether an address is taken.
        const wanted = { fields: { ...before.fields, ...fields } };
        checkAddressChange(call, account, before.fields, wanted.fields);
        const had = [
          emailOf(userType, before.fields),
          ...namesIn(userType, write.path, before).map(({ name }) => name),
        ].map((name) => userType.nameDigest(name));
        const added = namesIn(userType, write.path, wanted).filter(
          ({ digest }) => !had.some((one) => one.equals(digest)),
        );
        await checkNamesFree(call, writing.tx, added);
      }
      const [user] = (await applyWrites(writing, [write])) as [StoredObject];
      const after = { fields: user.fields };
      const [old, names] = [namesIn(userType, write.path, before), namesIn(userType, write.path, after)];
      const isRenamed = fingerprint(old) !== fingerprint(names);
      // Whoever sets the login name or the address can recover the account.
      if (isRenamed || emailOf(userType, before.fields) !== emailOf(userType, after.fields))
        requireRecent(call, session);
      claimNames(call, names, old);
      checkNewEmail(call, fields, before.fields);
      checkAddressChange(call, account, before.fields, after.fields);
      if (old.length && !names.length) throw invalidField("fields", "would leave the user with no name to log in by");
      return user;
    },
    { asVisitor: true },
  );
}

/**
 * Recovery goes to the stored address, so only a confirmed successor replaces a confirmed one. Nor may a second factor
 * be moved to an unconfirmed address, whose owner it would shut out.
 */
function checkAddressChange({ userType }: IdentityCall, account: Account, before: Fields, after: Fields): void {
  const isConfirmed = (fields: Fields) => isEmailVerified(userType, fields, account.verified_email);
  if (emailOf(userType, before) === emailOf(userType, after) || (isConfirmed(before) && isConfirmed(after))) return;
  if (isConfirmed(before) || (account.totp_secret && mailsLinks(userType))) {
    throw invalidField(
      `fields.${userType.settings.emailField}`,
      `${isConfirmed(before) ? "is confirmed" : "has a second factor"}, so it changes only once its successor is confirmed; give that as new_email to SendVerificationMail or CreateEmailToken`,
    );
  }
}

/** A user need not have an address, and one that is stored already may stay as it is. */
function checkNewEmail(call: IdentityCall, fields: Fields, old: Fields = {}): void {
  const { emailField } = call.userType.settings;
  const emailsIn = (some: Fields) =>
    [member(some, emailField) ?? ""].flat().map((email) => (typeof email === "string" ? email.trim() : email));
  const known = new Set(["", ...emailsIn(old)]);
  for (const email of emailsIn(fields)) if (!known.has(email)) checkEmail(email, `fields.${emailField}`);
}

function isSelfService({ userType }: IdentityCall, name: string): boolean {
  return userType.settings.selfServiceFields.includes(name) || userType.ownNameFields.includes(name);
}

/** Tells whether a value is a nested login field, or an object that holds nothing else. */
function holdsOnlyNames(call: IdentityCall, at: string[], value: unknown): boolean {
  const userFields = call.userType.nameFields.filter(({ source }) => !source.isPattern);
  const within = userFields.filter(({ field }) => at.every((name, depth) => field.names[depth] === name));
  if (within.some(({ field }) => field.names.length === at.length)) return true;
  if (!within.length || !isRecord(value)) return false;
  return Object.entries(value).every(([name, inner]) => holdsOnlyNames(call, [...at, name], inner));
}

/** Refuses new names in a list, with which a visitor could claim many. A list that an administrator stored may stay. */
function claimNames({ context }: IdentityCall, names: LoginName[], old: LoginName[] = []): LoginName[] {
  const had = new Set(old.map(({ name }) => name));
  const inList = names.find(
    ({ field, name }, at) => !had.has(name) && [names[at - 1], names[at + 1]].some((next) => next?.field === field),
  );
  if (inList) requireScope(context.caller, "identity:admin", `a list of names, such as ${quote(inList.name)},`);
  return names;
}

/** A name is stored without the spaces that a form or a phone's keyboard adds. */
function trimNames({ userType }: IdentityCall, fields: Fields): Fields {
  const trimmed = { ...fields };
  for (const name of userType.ownNameFields) {
    const value = member(fields, name);
    if (typeof value === "string") trimmed[name] = value.trim();
  }
  return trimmed;
}
