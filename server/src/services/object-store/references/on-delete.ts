// Applies `on_delete` once targets have been deleted. It first follows the cascades through the index, from a queue and
// with no write, so cycles end and a long chain needs no stack. A restricting referrer counts only if it would survive
// them. The referrers are then deleted and changed in batches.
//
// These actions have the authority of the definition, as a foreign key's do in SQL: they also reach objects that the
// caller's paths or rules do not. Other services' hooks still judge them by the caller's scopes.
import { sql } from "kysely";
import { PlinthError, quote } from "../../../api/errors.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { isRestricted } from "../access/access.js";
import { commonTree, treesOverlap } from "../access/trees.js";
import type { Fields, ObjectRow } from "../objects.js";
import { inCollection } from "../path-sql.js";
import { Path } from "../paths.js";
import { keepObjectsOfVersions } from "../versions/referrers.js";
import { isBrokenBy, SiteLinks, targetOf } from "./links.js";
import { type Referrer, referrersOf } from "./referrers.js";
import type { ReferenceSession } from "./session.js";
import { visibleAmong } from "./visibility.js";

/** Lists the objects at and beneath a path to which something outside of it may refer. Expired objects count. */
export async function targetsWithin({ tx, siteId, catalog }: ReferenceSession, path: Path): Promise<string[]> {
  const collections = new Map<string, Path>();
  let isTarget = false;
  for (const link of SiteLinks.of(catalog).toObjects) {
    const { target } = link.reference;
    if (!isBrokenBy(link, path.up) || !treesOverlap(target, path)) continue;
    if (target.parts.length < path.parts.length) isTarget = true;
    else collections.set(target.text, commonTree(target, path));
  }
  let targets = isTarget ? [path.text] : [];
  for (const collection of collections.values()) {
    const { rows } = await sql<{ path: string }>`
      select path from objects o where site_id = ${siteId} and ${inCollection("o", collection)}
    `.execute(tx);
    targets = targets.concat(rows.map((row) => row.path));
  }
  return targets;
}

/** The targets have been deleted, and nothing is staged. */
export async function applyOnDelete(session: ReferenceSession, deleted: string[]): Promise<void> {
  const cascading = SiteLinks.of(session.catalog).toObjects.filter(
    ({ reference }) => reference.onDelete === "ON_DELETE_CASCADE",
  );
  const seen = new Set(deleted);
  const targets = [...seen];
  const doomed = new Map<string, Path>();
  const isDoomed = ({ parts }: Path) =>
    parts.some((_, at) => at % 2 === 1 && doomed.has(`/${parts.slice(0, at + 1).join("/")}`));
  const [restricting, toUnlink]: [Referrer[], Referrer[]] = [[], []];

  for await (const referrer of referrersOf(session, targets)) {
    const { path, link } = referrer;
    if (isDoomed(path)) continue;
    if (link.reference?.onDelete === "ON_DELETE_SET_NULL") toUnlink.push(referrer);
    else if (link.reference?.onDelete === "ON_DELETE_CASCADE") {
      doomed.set(path.text, path);
      for (const target of await targetsWithin(session, path)) {
        if (!seen.has(target)) targets.push(target);
        seen.add(target);
      }
    } else if (cascading.some(({ source }) => treesOverlap(source, path))) restricting.push(referrer);
    else throw await inUse(session, referrer, quote(referrer.target));
  }
  const survivor = restricting.find(({ path }) => !isDoomed(path));
  if (survivor) throw await inUse(session, survivor, quote(survivor.target));

  await keepObjectsOfVersions(session, targets);

  await withoutNamingObjects(session, async () => {
    await session.deleteTrees([...doomed.values()].filter((path) => !isDoomed(path.up.up)));
    await unlink(
      session,
      toUnlink.filter(({ path }) => !isDoomed(path)),
    );
  });
}

/** Takes the targets out of their referrers' fields, with one change for each object. */
export async function unlink(session: ReferenceSession, referrers: Referrer[]): Promise<void> {
  const byPath = new Map<string, Referrer[]>();
  for (const referrer of referrers) {
    const others = byPath.get(referrer.path.text);
    if (others) others.push(referrer);
    else byPath.set(referrer.path.text, [referrer]);
  }
  const { batch_bytes, object_bytes } = session.limits;
  const batchSize = Math.max(1, Math.floor(batch_bytes / object_bytes));
  const paths = [...byPath.keys()].map(Path.trusted);
  for (let at = 0; at < paths.length; at += batchSize) {
    session.signal?.throwIfAborted();
    const batch = paths.slice(at, at + batchSize);
    await session.preload(batch);
    for (const path of batch) {
      const before = (await session.get(path)) as ObjectRow;
      const own = byPath.get(path.text) ?? [];
      let { fields } = before;
      for (const link of new Set(own.map((one) => one.link))) {
        const gone = new Set<unknown>(own.flatMap((one) => (one.link === link ? [one.target] : [])));
        fields = without(fields, link.declared.field.names, (id) => gone.has(targetOf(link, path, id))) as Fields;
      }
      session.saveUnlinked(before, fields);
    }
    await session.flush();
    session.clearCache();
  }
}

/** Returns a copy in which the ids at a path that are gone have left their lists, or else have become null. */
function without(value: unknown, names: string[], isGone: (id: unknown) => boolean): unknown {
  const [name, ...rest] = names;
  if (Array.isArray(value))
    return value.filter((one) => name !== undefined || !isGone(one)).map((one) => without(one, names, isGone));
  if (name === undefined) return isGone(value) ? null : value;
  return isRecord(value) && Object.hasOwn(value, name)
    ? { ...value, [name]: without(value[name], rest, isGone) }
    : value;
}

/** Makes the error for a referrer that keeps `subject` from being deleted. It names only what the caller may read. */
export async function inUse(
  session: ReferenceSession,
  { path, link }: Referrer,
  subject: string,
  advice = "delete or change that first",
): Promise<PlinthError> {
  if (!session.caller?.scopes.has("objects:read") || !(await visibleAmong(session, [path])).size)
    return new PlinthError("IN_USE", "another object refers to what this call would delete");
  const { name: field } = link.declared;
  const message = `${subject} is in use: ${quote(path.text)} refers to it in the field ${quote(field)}; ${advice}`;
  return new PlinthError("IN_USE", message, { referrer: path.text, field });
}

/** A hook's refusal names the object that it guards, which a restricted caller may have no right to know of. */
async function withoutNamingObjects({ caller }: ReferenceSession, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!isRestricted(caller) || !(error instanceof PlinthError) || error.reason !== "SCOPE_MISSING") throw error;
    const message = `the deletion would change other objects, which needs the scope ${error.metadata.scope}`;
    throw new PlinthError("SCOPE_MISSING", message, error.metadata);
  }
}
