// What a visitor may do to a user object: sign up, and change their own fields.
import type { CreateUserRequest, UpdateProfileRequest } from "#gen/identity.js";
import { PutObjectRequest, type StoredObject } from "#gen/object_store.js";
import { invalidField, quote } from "../../errors.js";
import { requireScope } from "../../rpc/scopes.js";
import { applyWrites, checkPut, type Fields, member, newId, unblamed } from "../../store/index.js";
import { audit } from "../audit.js";
import { namesIn } from "../login-names.js";
import type { Realm } from "../realm.js";
import { requireVerified } from "../sessions/sessions.js";
import { userPath } from "./accounts.js";
import { hashToStore } from "./admin.js";
import { requireStillVerified } from "./subject.js";

export async function createUser(realm: Realm, request: CreateUserRequest): Promise<Partial<StoredObject> | undefined> {
  const { kind, context } = realm;
  const { credential } = request;
  const needAdmin = (purpose: string) => requireScope(context.caller, "identity:admin", purpose);
  if (!kind.settings.openSignup)
    needAdmin(`creating a user of the type ${quote(kind.name)}, which has no open sign-up,`);
  if (credential?.$case !== "password") needAdmin(credential ? "password_hash" : "creating a user without a password");
  const fields = trimNames(realm, request.fields ?? {});
  for (const name of Object.keys(fields))
    if (!isSelfService(realm, name)) needAdmin(`setting the field ${quote(name)}`);

  const path = userPath(realm, request.id || newId(), "id");
  const names = namesIn(kind, path, { fields }).map(({ name }) => name);
  if (!names.length && !kind.nameFields.some(({ source }) => source.isPattern)) {
    throw invalidField(
      `fields.${kind.settings.loginFields[0]?.field}`,
      "is required, as text: the user would have no name to log in by",
    );
  }
  const write = checkPut(
    PutObjectRequest.fromPartial({ path: path.text, fields, mode: "WRITE_MODE_CREATE" }),
    realm.limits,
    unblamed,
  );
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

export async function updateProfile(
  realm: Realm,
  request: UpdateProfileRequest,
): Promise<Partial<StoredObject> | undefined> {
  const { kind } = realm;
  const { token, removeFields, etag } = request;
  const fields = trimNames(realm, request.fields ?? {});
  const touched = [...Object.keys(fields), ...removeFields];
  const forbidden = touched.find((name) => !isSelfService(realm, name));
  // Even with identity:admin: the fields come from the visitor, and an administrator has PutObject.
  if (forbidden !== undefined)
    requireScope({ scopes: new Set() }, "identity:admin", `setting the field ${quote(forbidden)}, through the store,`);

  let session = await requireVerified(realm, token);
  const { path, fields: present } = session.user;
  // Whoever sets these can recover the account.
  const isSensitive = (name: string) => kind.ownNameFields.includes(name) || name === kind.settings.emailField;
  if (touched.some((name) => isSensitive(name) && member(fields, name) !== member(present, name))) {
    session = await requireVerified(realm, token, { recent: true });
  }
  const write = checkPut(
    PutObjectRequest.fromPartial({ path, fields, removeFields, etag, mode: "WRITE_MODE_UPDATE" }),
    realm.limits,
    unblamed,
  );
  return realm.write(async (writing) => {
    await requireStillVerified(realm, writing.tx, session);
    const hadName = namesIn(kind, write.path, await writing.get(write.path)).length > 0;
    const [user] = await applyWrites(writing, [write]);
    if (hadName && !namesIn(kind, write.path, { fields: user?.fields ?? {} }).length) {
      throw invalidField("fields", "would leave the user with no name to log in by");
    }
    return user;
  });
}

function isSelfService({ kind }: Realm, name: string): boolean {
  return kind.settings.selfServiceFields.includes(name) || kind.ownNameFields.includes(name);
}

/** A name is stored without the spaces that a form or a phone's keyboard adds. A list would let a visitor claim many. */
function trimNames({ kind, context }: Realm, fields: Fields): Fields {
  const trimmed = { ...fields };
  for (const name of kind.ownNameFields) {
    const value = member(fields, name);
    if (typeof value === "string") trimmed[name] = value.trim();
    if (Array.isArray(value)) requireScope(context.caller, "identity:admin", `a list of names in ${quote(name)}`);
  }
  return trimmed;
}
