import type { LoginResponse, UpdateSessionDataRequest, UpdateSessionDataResponse } from "#gen/identity.js";
import { PlinthError, required } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { type Fields, merge } from "../../object-store/index.js";
import type { IdentityCall } from "../call.js";
import { dataEtag } from "./describe.js";
import { findSession, insufficient, isSession } from "./live.js";
import { createSession } from "./sessions.js";

interface Contents {
  id: string;
  data: Fields;
  data_version: number;
  messages: string[];
}

export function startSession(call: IdentityCall, data: Fields = {}): Promise<LoginResponse> {
  checkSize(call, data, "data");
  return createSession(call, call.sql, { data });
}

export async function updateSessionData(
  call: IdentityCall,
  request: UpdateSessionDataRequest,
): Promise<UpdateSessionDataResponse> {
  const changed = await changeContents(call, request.token, (contents) => {
    if (request.etag && request.etag !== dataEtag(contents)) {
      throw new PlinthError("ETAG_MISMATCH", "the session's data has changed since it was read; read it again");
    }
    const data = checkSize(call, merge(contents.data, { ...request, fields: request.data }, call.limits), "data");
    return { ...contents, data, data_version: contents.data_version + 1 };
  });
  if (!changed) throw insufficient("session");
  return { data: changed.after.data, etag: dataEtag(changed.after) };
}

export async function addStatusMessage(call: IdentityCall, token: string, message: string): Promise<void> {
  required(message, "message");
  const add = (contents: Contents) => ({
    ...contents,
    messages: checkSize(call, [...contents.messages, message], "messages"),
  });
  if (!(await changeContents(call, token, add))) throw insufficient("session");
}

export async function takeStatusMessages(call: IdentityCall, token: string): Promise<string[]> {
  const changed = await changeContents(call, token, (contents) =>
    contents.messages.length ? { ...contents, messages: [] } : contents,
  );
  return changed?.before.messages ?? [];
}

/** Changes a session's contents under its row lock. Returns undefined if there is no such session. */
async function changeContents(call: IdentityCall, token: string, next: (contents: Contents) => Contents) {
  const session = await findSession(call, token);
  if (!session) return undefined;
  const thisSession = isSession(call, session.digest);
  return call.database.transaction(async (tx) => {
    const before = await tx
      .selectFrom("sessions")
      .select(["id", "data", "data_version", "messages"])
      .where(thisSession)
      .forUpdate()
      .executeTakeFirst();
    if (!before) return undefined;
    const after = next(before);
    if (after !== before)
      await tx
        .updateTable("sessions")
        .set({ ...after, data: JSON.stringify(after.data) })
        .where(thisSession)
        .execute();
    return { before, after };
  });
}

function checkSize<Value>({ limits }: IdentityCall, value: Value, what: string): Value {
  const bytes = Buffer.byteLength(JSON.stringify(value));
  checkLimit(limits, "session_bytes", bytes, `the size of the session's ${what} as JSON`);
  return value;
}
