// Keeps objects and images from being deleted while versions refer to them.
import { PlinthError, quote } from "../../../api/errors.js";
import { prepared } from "../../../platform/db/database.js";
import { successor } from "../index-entries.js";
import { Path } from "../paths.js";
import { entryPrefixOf, imageTarget, LINK_ID_BYTES, linkWithin } from "../references/links.js";
import type { ReferenceSession } from "../references/session.js";
import { isDraft, millisecondsOf, sqlTime, type VersionKey, versionLabel } from "./rows.js";

const SLICE_TARGETS = 500;

type Referrer = VersionKey & { ordinal: number; entry: Buffer };

/** Without $4, any version counts. With it, only one that is no draft and holds after that time. */
const selectReferrer = prepared<Referrer>(
  "select_referring_version",
  `select ordinal::int, referrer.* from unnest($2::bytea[], $3::bytea[]) with ordinality as wanted (low, high, ordinal), lateral (
    select entry, key, locale, ${millisecondsOf("valid_from")} as "validFrom", ${millisecondsOf("valid_to")} as "validTo"
    from version_entries
    where site_id = $1 and entry > low and entry < high and ($4::timestamptz is null or valid_to > $4 and valid_from < 'infinity')
    order by entry, key limit 1
  ) referrer limit 1`,
);

async function firstReferrer({ tx, siteId }: ReferenceSession, targets: string[], after: string | null) {
  const lows = targets.map(entryPrefixOf);
  return (await selectReferrer(tx, [siteId, lows, lows.map(successor), after]))[0];
}

/** Refuses the deletion of objects to which a live or scheduled version refers. */
export async function keepObjectsOfVersions(session: ReferenceSession, paths: string[]): Promise<void> {
  const collections = session.catalog.versioned.flatMap(({ references }) =>
    references.map(({ target }) => target.text),
  );
  const targets = collections.length ? paths.filter((path) => collections.includes(Path.trusted(path).up.text)) : [];
  for (let at = 0; at < targets.length; at += SLICE_TARGETS) {
    const slice = targets.slice(at, at + SLICE_TARGETS);
    const referrer = await firstReferrer(session, slice, sqlTime(session.now.getTime()));
    // A cascade may have reached the target, which the caller then may not know of.
    if (referrer)
      throw inUse(session, referrer, "an object that this call would delete", "change or unpublish it first");
  }
}

/** Refuses the deletion of an image that any version uses. */
export async function keepImageOfVersions(session: ReferenceSession, imageId: string): Promise<void> {
  if (!session.catalog.versioned.length) return;
  const referrer = await firstReferrer(session, [imageTarget(imageId)], null);
  const advice =
    referrer && isDraft(referrer) ? "change or discard the draft first" : "the image stays until the item is purged";
  if (referrer) throw inUse(session, referrer, `the image ${quote(imageId)}`, advice);
}

/** The error names only what the caller may read. */
function inUse({ caller, catalog, now }: ReferenceSession, referrer: Referrer, subject: string, advice: string) {
  const scopes = caller?.scopes;
  if (!scopes?.has("content:preview") && !(scopes?.has("content:read") && referrer.validFrom <= now.getTime()))
    return new PlinthError("IN_USE", `${subject} is in use: a content entry refers to it`);
  const definition = catalog.get(Path.trusted(referrer.key).up);
  const linkId = referrer.entry.subarray(-LINK_ID_BYTES);
  const declared =
    definition && [...definition.fields.values()].find((one) => linkWithin(definition, one).id.equals(linkId));
  const [name, field] = [versionLabel(referrer), declared?.name ?? ""];
  const message = `${subject} is in use: the entry ${quote(name)} refers to it in the field ${quote(field)}; ${advice}`;
  return new PlinthError("IN_USE", message, { referrer: name, field });
}
