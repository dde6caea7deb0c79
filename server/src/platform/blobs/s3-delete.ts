// In a versioned bucket a plain DELETE frees nothing: it hides the object behind a delete marker. So the marker is removed
// too, and then each version that comes into view, until none is left. That needs no permission to list versions.
import { isMissing, S3Error, type S3Request, type S3Response } from "./s3-client.js";

/** A key is written once, so only repeated requests give it more versions. */
const MAX_VERSIONS = 50;

type Send = (request: S3Request) => Promise<S3Response>;

/** Deletes an object with its versions. Returns false if the bucket keeps some, which then stay hidden. */
export async function deleteObject(send: Send, key: string): Promise<boolean> {
  const remove = (versionId?: string) =>
    send({ method: "DELETE", key, versionId }).catch((error) => (isMissing(error) ? undefined : Promise.reject(error)));

  let versionId = (await remove())?.versionId;
  try {
    for (let count = 0; versionId && count < MAX_VERSIONS; count++) {
      await remove(versionId);
      ({ versionId } = await send({ method: "HEAD", key }));
    }
    if (!versionId) return true;
  } catch (error) {
    if (!(error instanceof S3Error && error.kind === "refused")) throw error;
  }
  // A locked version has come into view if its marker could be deleted.
  if ((await send({ method: "HEAD", key })).status !== 404) await remove();
  return false;
}
