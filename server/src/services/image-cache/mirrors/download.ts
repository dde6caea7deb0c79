import { sql } from "kysely";
import { ImageSource } from "#gen/image_files.js";
import type { MirrorError } from "#gen/image_mirrors.js";
import { PlinthError } from "../../../api/errors.js";
import { digestOf } from "../../../platform/blobs/blobs.js";
import type { Fetched, FetchRequest, Validators } from "../../../platform/fetch/messages.js";
import type { ScratchFile } from "../../../platform/files/scratch.js";
import { imageWithId } from "../../assets/index.js";
import { toMirrorError } from "./errors.js";
import type { QueueOptions } from "./origin-throttle.js";
import { isCancellation, type TimeSlice } from "./time-slice.js";

/**
 * What a URL gave when it was last downloaded: a stored image, or the reason why the file is not usable. It is stored
 * as JSON in `mirror_sources`, so its keys, including `picture`, cannot be renamed.
 */
export interface DownloadedSource {
  validators: Validators;
  picture?: { imageId: string; width: number; height: number };
  refusal?: MirrorError;
}

/** Downloads and stores a source. Returns `known` itself if the origin still has that version. */
export async function download(
  slice: TimeSlice,
  url: URL,
  field: string,
  known: DownloadedSource | undefined,
): Promise<DownloadedSource> {
  const { etag, lastModified } = known?.validators ?? {};
  const validators = etag || lastModified ? known?.validators : undefined;
  let queueing: QueueOptions = { signal: slice.draining, isFirst: false };
  if (known && validators) {
    // HEAD comes first, as many origins state a version and yet ignore conditional requests. Others refuse HEAD.
    const head = await fetchThrottled(slice, url, queueing, { field, validators, head: true }).catch((error) => {
      const isRefused = error instanceof PlinthError && error.metadata.temporary === "false";
      if (!isRefused) throw error;
    });
    if (head && (head.notModified || isSameVersion(head, validators))) return known;
    // The GET jumps the queue. Behind other objects' HEADs, on a slow origin, every time slice would end before it.
    queueing = { signal: slice.owner.signal, isFirst: true };
  }
  const fetched = await fetchThrottled(slice, url, queueing, { field, validators });
  if (!fetched.body) return known as DownloadedSource;
  const version = { url: fetched.url, etag: fetched.etag, lastModified: fetched.lastModified };
  try {
    return { validators: version, picture: await storeImage(slice, fetched.body) };
  } catch (error) {
    if (isCancellation(slice, error) || !(error instanceof PlinthError)) throw error;
    const refusal = toMirrorError(error, slice.log);
    if (refusal.temporary) throw error;
    return { validators: version, refusal };
  } finally {
    await fetched.body.remove();
  }
}

/** Compares two versions. With an ETag the query is ignored, because a redirect may be signed again each time. */
function isSameVersion(now: Fetched, before: Validators): boolean {
  const isSameUrl = before.etag ? now.url.split("?")[0] === before.url?.split("?")[0] : now.url === before.url;
  return isSameUrl && now.etag === before.etag && now.lastModified === before.lastModified;
}

function fetchThrottled(
  slice: TimeSlice,
  url: URL,
  queueing: QueueOptions,
  request: Omit<FetchRequest, "url">,
): Promise<Fetched> {
  const { plan, throttle, fetches, fetcher, owner } = slice;
  const { fetch, credentialOrigins } = plan.mirror;
  const isTrusted = credentialOrigins.includes(url.origin);
  const options = fetch && (isTrusted ? fetch : { ...fetch, user: "", password: "", cookies: {} });
  return throttle.run(plan, url.origin, queueing, () =>
    fetches.run(
      plan.siteId,
      () => fetcher.fetch({ ...request, url: url.href, options }, owner.signal),
      queueing.signal,
    ),
  );
}

/** Stores a download. Its id is derived from its bytes, so the URLs change only when the image does. */
async function storeImage(slice: TimeSlice, file: ScratchFile): Promise<NonNullable<DownloadedSource["picture"]>> {
  const { plan, assets, intake, database, decodes, owner } = slice;
  const imageId = plan.imagePrefix + (await digestOf(file)).slice(0, 32);
  // The id is first recorded as a leftover, so that the image is cleaned up even after a crash.
  const { rows } = await sql<{ is_stored: boolean }>`
    insert into mirror_leftovers select id, ${imageId}, now() + grace + interval '1 hour' from mirrors where id = ${plan.id} for key share
    on conflict (mirror_id, hold) do update set delete_time = excluded.delete_time
    returning exists ${sql.raw(imageWithId(String(plan.siteId), "hold"))} as is_stored
  `.execute(database.sql);
  const { info } = rows[0]?.is_stored
    ? (await assets.images.get(plan.siteId, imageId)).image
    : await decodes.run(plan.siteId, () => intake.storeFile(file, ImageSource.create(), owner, imageId), owner.signal);
  return { imageId, width: info?.width ?? 0, height: info?.height ?? 0 };
}
