import { CommitResponse, type StoredObject } from "#gen/object_store.js";
import { canonicalJson, digest } from "../../canonical.js";
import { invalidField } from "../../errors.js";
import { checkRequestId } from "../../request-id.js";
import type { WriteSession } from "./session.js";

export const REQUEST_LIFETIME_MS = 24 * 3600 * 1000;

type Results = Partial<StoredObject>[];

/** Does the work unless a request of this id has been done; then it returns that one's result. */
export async function once(
  session: WriteSession,
  requestId: string,
  request: unknown,
  work: () => Promise<Results>,
): Promise<Results> {
  if (!requestId) return work();
  checkRequestId(requestId);
  const { tx, siteId, now } = session;
  const requestDigest = digest(canonicalJson(request));
  const earlier = await tx
    .selectFrom("write_requests")
    .select(["digest", "result"])
    .where("site_id", "=", siteId)
    .where("request_id", "=", requestId)
    .where("time", ">", new Date(now.getTime() - REQUEST_LIFETIME_MS))
    .executeTakeFirst();
  if (earlier?.digest.equals(requestDigest)) return CommitResponse.decode(earlier.result).objects;
  if (earlier) throw invalidField("request_id", "has been used for other writes");

  const objects = await work();
  const result = Buffer.from(CommitResponse.encode(CommitResponse.fromPartial({ objects })).finish());
  const record = { digest: requestDigest, result, time: now };
  await tx
    .insertInto("write_requests")
    .values({ site_id: siteId, request_id: requestId, ...record })
    .onConflict((conflict) => conflict.columns(["site_id", "request_id"]).doUpdateSet(record))
    .execute();
  return objects;
}
