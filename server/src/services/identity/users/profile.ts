// What a visitor may do to a user object: sign up, and change their own fields.

import type { CreateUserRequest, UpdateProfileRequest } from "#gen/identity.js";
import { PutObjectRequest } from "#gen/object_store.js";
import { invalidField, quote } from "../../../api/errors.js";
import { requireScope } from "../../../api/scopes.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { applyWrites, checkPut, type Fields, member, newId, parseOwnField } from "../../object-store/index.js";
import { audit } from "../audit.js";
import { type LoginName, namesIn, spelling } from "../login-names.js";
import { hashToStore } from "../passwords/credential.js";
import type { Realm } from "../realm.js";
import { insufficient, requireRecent } from "../sessions/live.js";
import { type Account, lockAccount, userPath } from "./accounts.js";
import { checkEmail, emailOf, isEmailVerified, mailsLinks } from "./email.js";
import { requireStillVerified, subjectByToken } from "./subject.js";

const checkedPut = ({ limits }: Realm, put: Partial<PutObjectRequest>) =>
  checkPut(PutObjectRequest.fromPartial(put), limits);

export async function createUser(realm: Realm, request: CreateUserRequest) {
  const { kind, context } = realm;
  const { credential } = request;
  const needAdmin = (purpose: string) => requireScope(context.caller, "identity:admin", purpose);
  if (!kind.settings.openSignup)
    needAdmin(`creating a user of the type ${quote(kind.name)}, which has no open sign-up,`);
  if (credential?.$case !== "password") needAdmin(credential ? "password_hash" : "creating a user without a password");
  const fields = trimNames(realm, request.fields ?? {});
  for (const [name, value] of Object.entries(fields))
    if (!isSelfService(realm, name) && !holdsOnlyNames(realm, [name], value))
      needAdmin(`setting the field ${quote(name)}`);

  const path = userPath(realm, request.id || newId(), "id");
  const names = claimNames(realm, namesIn(kind, path, { fields })).map(({ name }) => name);
  if (!names.length && !kind.nameFields.some(({ source }) => source.isPattern)) {
    throw invalidField(
      `fields.${kind.settings.loginFields[0]?.field}`,
      "is required, as text: the user would have no name to log in by",
    );
  }
  // A user who comes with a hash is an old site's, whose data is as it is.
  if (credential?.$case !== "passwordHash") checkNewEmail(realm, fields);
  const write = checkedPut(realm, { path: path.text, fields, mode: "WRITE_MODE_CREATE" });
  const hash = credential && (await hashToStore(realm, credential, names));
  return realm.write(async (session) => {
    const [user] = await applyWrites(session, [write]);
    await session.flush();
    await session.tx
      .insertInto("accounts")
      .values({ ...realm.own, object_key: path.key, password_hash: hash })
      .execute();
    await audit(realm, session.tx, "USER_CREATED", path.last);
    return user;
  });
}

export async function updateProfile(realm: Realm, request: UpdateProfileRequest) {
  const { kind } = realm;
  const { token, removeFields, etag } = request;
  const fields = trimNames(realm, request.fields ?? {});
  const removed = removeFields.map((path, at) => parseOwnField(path, `remove_fields[${at}]`).names[0] ?? path);
  const touched = [...Object.keys(fields), ...removed];
  const forbidden = touched.find((name) => !isSelfService(realm, name));
  // Even with identity:admin: the fields come from the visitor, and an administrator has PutObject.
  if (forbidden !== undefined)
    requireScope({ scopes: new Set() }, "identity:admin", `setting the field ${quote(forbidden)}, through the store,`);

  const { user: subject, session } = await subjectByToken(realm, token);
  const { path } = session.user;
  const write = checkedPut(realm, { path, fields, removeFields, etag, mode: "WRITE_MODE_UPDATE" });
  return realm.write(
    async (writing) => {
      // Without the lock, a session that a reset is ending could still change the address, and recover the account.
      const account = await lockAccount(realm, writing.tx, subject);
      if (!account) throw insufficient("verified");
      await requireStillVerified(realm, writing.tx, session);
      const before = { fields: (await writing.get(write.path))?.fields ?? {} };
      const [user] = await applyWrites(writing, [write]);
      const after = { fields: user?.fields ?? {} };
      const [old, names] = [namesIn(kind, write.path, before), namesIn(kind, write.path, after)];
      const isRenamed = spelling(old) !== spelling(names);
      // Whoever sets these can recover the account.
      if (isRenamed || emailOf(kind, before.fields) !== emailOf(kind, after.fields)) requireRecent(realm, session);
      claimNames(realm, names, old);
      checkNewEmail(realm, fields, before.fields);
      checkAddressChange(realm, account, before.fields, after.fields);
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
function checkAddressChange({ kind }: Realm, account: Account, before: Fields, after: Fields): void {
  const isConfirmed = (fields: Fields) => isEmailVerified(kind, fields, account.verified_email);
  if (emailOf(kind, before) === emailOf(kind, after) || (isConfirmed(before) && isConfirmed(after))) return;
  if (isConfirmed(before) || (account.totp_secret && mailsLinks(kind))) {
    throw invalidField(
      `fields.${kind.settings.emailField}`,
      `${isConfirmed(before) ? "is confirmed" : "has a second factor"}, so it changes only once its successor is confirmed; give that as new_email to SendVerificationMail or CreateEmailToken`,
    );
  }
}

/** A user need not have an address, and one that is stored already may stay as it is. */
function checkNewEmail(realm: Realm, fields: Fields, old: Fields = {}): void {
  const { emailField } = realm.kind.settings;
  const emailsIn = (some: Fields) =>
    [member(some, emailField) ?? ""].flat().map((email) => (typeof email === "string" ? email.trim() : email));
  const known = new Set(["", ...emailsIn(old)]);
  for (const email of emailsIn(fields)) if (!known.has(email)) checkEmail(email, `fields.${emailField}`);
}

function isSelfService({ kind }: Realm, name: string): boolean {
  return kind.settings.selfServiceFields.includes(name) || kind.ownNameFields.includes(name);
}

/** Whether a value is a nested login field, or an object with nothing else in it. */
function holdsOnlyNames(realm: Realm, at: string[], value: unknown): boolean {
  const own = realm.kind.nameFields.filter(({ source }) => !source.isPattern);
  const within = own.filter(({ field }) => at.every((name, depth) => field.names[depth] === name));
  if (within.some(({ field }) => field.names.length === at.length)) return true;
  if (!within.length || !isRecord(value)) return false;
  return Object.entries(value).every(([name, inner]) => holdsOnlyNames(realm, [...at, name], inner));
}

/** A list would let a visitor claim many names. One that an administrator gave may stay. */
function claimNames({ context }: Realm, names: LoginName[], old: LoginName[] = []): LoginName[] {
  const had = new Set(old.map(({ name }) => name));
  const inList = names.find(
    ({ field, name }, at) => !had.has(name) && [names[at - 1], names[at + 1]].some((next) => next?.field === field),
  );
  if (inList) requireScope(context.caller, "identity:admin", `a list of names, such as ${quote(inList.name)},`);
  return names;
}

/** A name is stored without the spaces that a form or a phone's keyboard adds. */
function trimNames({ kind }: Realm, fields: Fields): Fields {
  const trimmed = { ...fields };
  for (const name of kind.ownNameFields) {
    const value = member(fields, name);
    if (typeof value === "string") trimmed[name] = value.trim();
  }
  return trimmed;
}
