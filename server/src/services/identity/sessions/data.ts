import type { LoginResponse, UpdateSessionDataRequest, UpdateSessionDataResponse } from "#gen/identity.js";
import { PlinthError, required } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { type Fields, merge } from "../../object-store/index.js";
import type { Realm } from "../realm.js";
import { dataEtag } from "./describe.js";
import { findSession, insufficient, sessionRow } from "./live.js";
import { createSession } from "./sessions.js";

interface Contents {
  id: string;
  data: Fields;
  data_version: number;
  messages: string[];
}

export function startSession(realm: Realm, data: Fields = {}): Promise<LoginResponse> {
  checkSize(realm, data, "data");
  return createSession(realm, realm.sql, { data });
}

export async function updateSessionData(
  realm: Realm,
  request: UpdateSessionDataRequest,
): Promise<UpdateSessionDataResponse> {
  const changed = await changeContents(realm, request.token, (contents) => {
    if (request.etag && request.etag !== dataEtag(contents)) {
      throw new PlinthError("ETAG_MISMATCH", "the session's data has changed since it was read; read it again");
    }
    const data = checkSize(realm, merge(contents.data, { ...request, fields: request.data }, realm.limits), "data");
    return { ...contents, data, data_version: contents.data_version + 1 };
  });
  if (!changed) throw insufficient("session");
  return { data: changed.after.data, etag: dataEtag(changed.after) };
}

export async function addStatusMessage(realm: Realm, token: string, message: string): Promise<void> {
  required(message, "message");
  const add = (contents: Contents) => ({
    ...contents,
    messages: checkSize(realm, [...contents.messages, message], "messages"),
  });
  if (!(await changeContents(realm, token, add))) throw insufficient("session");
}

export async function takeStatusMessages(realm: Realm, token: string): Promise<string[]> {
  const changed = await changeContents(realm, token, (contents) =>
    contents.messages.length ? { ...contents, messages: [] } : contents,
  );
  return changed?.before.messages ?? [];
}

/** Reads and writes under the row's lock. Undefined if there is no such session. */
async function changeContents(realm: Realm, token: string, next: (contents: Contents) => Contents) {
  const session = await findSession(realm, token);
  if (!session) return undefined;
  const key = sessionRow(realm, session.digest);
  return realm.database.transaction(async (tx) => {
    const before = await tx
      .selectFrom("sessions")
      .select(["id", "data", "data_version", "messages"])
      .where((row) => row.and(key))
      .forUpdate()
      .executeTakeFirst();
    if (!before) return undefined;
    const after = next(before);
    if (after !== before)
      await tx
        .updateTable("sessions")
        .set({ ...after, data: JSON.stringify(after.data) })
        .where((row) => row.and(key))
        .execute();
    return { before, after };
  });
}

function checkSize<Value>({ limits }: Realm, value: Value, what: string): Value {
  const bytes = Buffer.byteLength(JSON.stringify(value));
  checkLimit(limits, "session_bytes", bytes, `the size of the session's ${what} as JSON`);
  return value;
}
