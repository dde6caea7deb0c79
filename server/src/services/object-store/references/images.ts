import { PlinthError, quote } from "../../../api/errors.js";
import { reachesAll } from "../../../api/key-paths.js";
import { keepImageOfVersions } from "../versions/referrers.js";
import { imageTarget } from "./links.js";
import { inUse, unlink } from "./on-delete.js";
import { type Referrer, referrersOf } from "./referrers.js";
import type { ReferenceSession } from "./session.js";

/** Prepares an image's deletion. It refuses an image that a live object holds or, with `force`, takes it out of them. Not even `force` takes it out of a version. */
export async function releaseImage(session: ReferenceSession, imageId: string, force: boolean): Promise<void> {
  await keepImageOfVersions(session, imageId);
  const subject = `the image ${quote(imageId)}`;
  const referrers: Referrer[] = [];
  for await (const referrer of referrersOf(session, [imageTarget(imageId)])) {
    if (!force) throw await inUse(session, referrer, subject, "change that first, or set force");
    if (referrer.link.declared.rules.required)
      throw await inUse(session, referrer, subject, "the field is required, so change it first");
    if (session.caller && !reachesAll(session.caller, referrer.path.text))
      throw new PlinthError("IN_USE", `${subject} is in use outside the API key's paths`);
    referrers.push(referrer);
  }
  await unlink(session, referrers);
}
