// Idempotent requests. A caller makes a write safe to repeat by giving it a `request_id`. The first call stores an
// idempotency record in the transaction of its write. A repeat finds that record and returns its result without writing,
// and a different request under the same id is refused.
//
// Each service keeps its records with the data whose lifetime they share, so that expiry, deletion, quotas and backups
// need no second mechanism: the object store in `write_requests` for a day, mail in the message's row, and a spool in
// the row of the image that was taken.
import { invalidField } from "../api/errors.js";
import { digest } from "../lib/digest.js";
import { canonicalJson } from "../lib/json/canonical.js";

const MAX_REQUEST_ID_BYTES = 200;

export interface IdempotencyKey {
  id: string;
  /** The digest of the request. It is stored, so the way it is computed must not change between releases. */
  digest: Buffer;
}

export interface IdempotencyRecord<Result> {
  /** A record needs no digest if the request holds nothing but what the record is looked up by. */
  digest?: Buffer;
  result(): Result | Promise<Result>;
}

/** Checks a request id and digests the JSON value that `content` returns. An empty id gives no key. */
export function idempotencyKey(id: string, content: () => unknown = () => null): IdempotencyKey | undefined {
  if (!id) return undefined;
  const bytes = Buffer.byteLength(id);
  if (bytes > MAX_REQUEST_ID_BYTES)
    throw invalidField("request_id", `must have at most ${MAX_REQUEST_ID_BYTES} bytes, not ${bytes}`);
  return { id, digest: digest(canonicalJson(content())) };
}

/**
 * Returns the recorded result of an earlier request with this key, or else calls `run`, which stores the record.
 * Concurrent repeats are applied once only if `find` and `run` share a transaction that holds a lock.
 */
export async function runOnce<Result>(
  key: IdempotencyKey | undefined,
  find: (id: string) => Promise<IdempotencyRecord<Result> | undefined>,
  run: () => Promise<Result>,
): Promise<Result> {
  const record = key && (await find(key.id));
  if (!record) return run();
  if (record.digest?.equals(key.digest) === false)
    throw invalidField("request_id", "has been used for a different request");
  return record.result();
}
