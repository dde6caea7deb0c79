import { sql } from "kysely";
import { ImageSource } from "#gen/image_files.js";
import type { MirrorError } from "#gen/image_mirrors.js";
import { PlinthError } from "../../../api/errors.js";
import { digestOf } from "../../../platform/blobs/blobs.js";
import type { Fetched, FetchRequest, Validators } from "../../../platform/fetch/messages.js";
import type { ScratchFile } from "../../../platform/files/scratch.js";
import { imageWithId } from "../../assets/index.js";
import { toFault } from "./faults.js";
import type { Turn } from "./origin-throttle.js";
import { isStop, type Shift } from "./shift.js";

/** What a URL gave when it was last downloaded: a picture, or a file that is none. */
export interface Copy {
  validators: Validators;
  picture?: { imageId: string; width: number; height: number };
  refusal?: MirrorError;
}

/** Gives `known` itself if the origin still has that. */
export async function download(shift: Shift, url: URL, field: string, known: Copy | undefined): Promise<Copy> {
  const { etag, lastModified } = known?.validators ?? {};
  const validators = etag || lastModified ? known?.validators : undefined;
  let turn: Turn = { signal: shift.closing, isFirst: false };
  if (known && validators) {
    // HEAD comes first, as many origins state a version and yet ignore conditions. Others refuse HEAD.
    const head = await ask(shift, url, turn, { field, validators, head: true }).catch((error) => {
      const isRefused = error instanceof PlinthError && error.metadata.temporary === "false";
      if (!isRefused) throw error;
    });
    if (head && (head.notModified || isSameVersion(head, validators))) return known;
    // Behind the other objects' HEADs, a slow origin's GET would be cut off by the end of every shift.
    turn = { signal: shift.owner.signal, isFirst: true };
  }
  const fetched = await ask(shift, url, turn, { field, validators });
  if (!fetched.body) return known as Copy;
  const version = { url: fetched.url, etag: fetched.etag, lastModified: fetched.lastModified };
  try {
    return { validators: version, picture: await keep(shift, fetched.body) };
  } catch (error) {
    if (isStop(shift, error) || !(error instanceof PlinthError)) throw error;
    const refusal = toFault(error, shift.log);
    if (refusal.temporary) throw error;
    return { validators: version, refusal };
  } finally {
    await fetched.body.remove();
  }
}

/** A redirect's query may be signed anew each time. */
function isSameVersion(now: Fetched, before: Validators): boolean {
  const isSamePlace = before.etag ? now.url.split("?")[0] === before.url?.split("?")[0] : now.url === before.url;
  return isSamePlace && now.etag === before.etag && now.lastModified === before.lastModified;
}

function ask(shift: Shift, url: URL, turn: Turn, request: Omit<FetchRequest, "url">): Promise<Fetched> {
  const { plan, throttle, fetches, fetcher, owner } = shift;
  const { fetch, credentialOrigins } = plan.mirror;
  const isTrusted = credentialOrigins.includes(url.origin);
  const options = fetch && (isTrusted ? fetch : { ...fetch, user: "", password: "", cookies: {} });
  return throttle.ask(plan, url.origin, turn, () =>
    fetches.run(plan.siteId, () => fetcher.fetch({ ...request, url: url.href, options }, owner.signal), turn.signal),
  );
}

/** The id follows from the bytes, so the URLs change only when the picture does. */
async function keep(shift: Shift, file: ScratchFile): Promise<NonNullable<Copy["picture"]>> {
  const { plan, assets, intake, database, decodes, owner } = shift;
  const imageId = plan.imagePrefix + (await digestOf(file)).slice(0, 32);
  // Noted first, so that a crash leaves no picture for ever.
  const { rows } = await sql<{ is_kept: boolean }>`
    insert into mirror_leftovers select id, ${imageId}, now() + grace + interval '1 hour' from mirrors where id = ${plan.id} for key share
    on conflict (mirror_id, hold) do update set delete_time = excluded.delete_time
    returning exists ${sql.raw(imageWithId(String(plan.siteId), "hold"))} as is_kept
  `.execute(database.sql);
  const { info } = rows[0]?.is_kept
    ? (await assets.images.get(plan.siteId, imageId)).image
    : await decodes.run(plan.siteId, () => intake.storeFile(file, ImageSource.create(), owner, imageId), owner.signal);
  return { imageId, width: info?.width ?? 0, height: info?.height ?? 0 };
}
