import { StartupError } from "../../api/errors.js";
import type { Log } from "../telemetry/log.js";
import { checksumOf } from "./s3-bucket.js";
import { isMissing, NO_CREDENTIALS, type S3Client, S3Error } from "./s3-client.js";
import { deleteObject } from "./s3-delete.js";
import type { S3Settings } from "./s3-settings.js";

/** The key has a slash because, under a URL that lacks its bucket, a PUT of a bare name would create a bucket. */
const KEY = "checks/start";

/** Reads, writes and deletes a small file. A refusal stops the server's start, but an outage is only logged. */
export async function checkBucket(client: S3Client, { url, keys }: S3Settings, log: Log): Promise<void> {
  const contents = Buffer.from("Plinth checks at each start that it can write here.\n");
  try {
    // This comes first, as some stores make a mistyped bucket when it is written to.
    await client.send({ method: "GET", key: KEY }).catch((error) => isMissing(error) || Promise.reject(error));
    await client.send({ method: "PUT", key: KEY, contents, headers: await checksumOf(contents) });
    await deleteObject((request) => client.send(request), KEY);
  } catch (error) {
    if (!(error instanceof S3Error)) throw error;
    // A conflict comes from another replica's check.
    if (error.status === 409) return;
    if (error.kind === "refused" || error.code === NO_CREDENTIALS)
      throw new StartupError(`the bucket at ${url} cannot be used: ${error.message}. ${adviceOn(error, !keys)}`);
    log.warn({ err: error }, "S3 is unavailable: calls that need it fail until it is back");
  }
}

function adviceOn({ status, code }: S3Error, usesRole: boolean): string {
  if (code === "NoSuchBucket") return "Make the bucket, or correct PLINTH_S3_URL.";
  if (code === "RequestTimeTooSkewed") return "Set this machine's clock.";
  if (usesRole && (code === NO_CREDENTIALS || status === 401 || status === 403))
    return "With PLINTH_S3_CREDENTIALS=aws, the server needs a role that may list the bucket, and get, put and delete objects.";
  if (code?.includes("Token")) return "Check PLINTH_S3_SESSION_TOKEN.";
  if (code === "AccessDenied")
    return "The key of PLINTH_S3_ACCESS_KEY_ID must be allowed to list the bucket, and to get, put and delete objects.";
  if (status === 401 || status === 403) return "Check PLINTH_S3_ACCESS_KEY_ID and PLINTH_S3_SECRET_ACCESS_KEY.";
  return "Check PLINTH_S3_URL and PLINTH_S3_REGION.";
}
