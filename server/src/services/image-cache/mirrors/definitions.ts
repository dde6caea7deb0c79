import { sql } from "kysely";
import { Mirror, type PutMirrorRequest } from "#gen/image_mirrors.js";
import { milliseconds } from "../../../api/duration.js";
import { invalidField, notFound, quote, required } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import type { Sql } from "../../../platform/db/database.js";
import { CHANGE_POSITIONS, checkDeclared, type FieldUse, type WriteSession } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { MirrorPlan, type MirrorRow, namesRead } from "./plan.js";
import { checkMirrorReplacement } from "./replacement.js";
import { openRun, restartRun } from "./runs.js";

export type StoredMirror = MirrorRow & { next_run_time: Date | null; deleting: boolean };

export async function findMirror(database: Sql, siteId: number, name: string): Promise<StoredMirror> {
  const { rows } = await sql<StoredMirror>`
    select * from mirrors where site_id = ${siteId} and name = ${required(name, "name")}
  `.execute(database);
  if (!rows[0]) throw notFound("mirror", name);
  return rows[0];
}

export async function listMirrors(database: Sql, siteId: number, after = "", count?: number): Promise<StoredMirror[]> {
  const { rows } = await sql<StoredMirror>`
    select * from mirrors where site_id = ${siteId} and name > ${after} order by name limit ${count ?? null}
  `.execute(database);
  return rows;
}

/**
 * Stores a definition. It runs under the site's write lock, so that two new definitions are checked against each other.
 */
export async function putMirror(
  host: ImageCacheHost,
  session: WriteSession,
  mirror: Mirror,
  request: PutMirrorRequest,
): Promise<void> {
  const { tx, siteId, lastChange } = session;
  const plan = new MirrorPlan("", siteId, mirror);
  const rows = await listMirrors(tx, siteId);
  const others = rows.filter(({ name }) => name !== mirror.name).map((row) => MirrorPlan.open(host.keyring, row));
  const stored = rows.find(({ name }) => name === mirror.name);
  const storedPlan = stored && MirrorPlan.open(host.keyring, stored);
  if (storedPlan) {
    const before = storedPlan.mirror;
    if (!stored.deleting && canonicalForm(before) === canonicalForm(mirror)) return;
    if (before.collection !== mirror.collection)
      throw invalidField("mirror.collection", `must stay ${quote(before.collection)}; define another mirror`);
  } else checkLimit(host.limits, "mirrors", rows.length + 1, "the number of mirrors");
  checkNoOverlap(plan, others);
  await checkNoLoginField(host, session, plan);
  for (const definition of session.catalog.all.filter(({ collection }) => collection.overlaps(plan.collection)))
    for (const { name, label } of plan.targets) checkDeclared(definition, { names: [name] }, `${label}.url_field`);
  checkMirrorReplacement(storedPlan, plan, request);

  // Taking the lease away stops all work on the old definition.
  const put = await sql<{ id: string }>`
    insert into mirrors (site_id, name, definition, grace, followed, epoch)
    select site_id, ${mirror.name}, ${MirrorPlan.seal(host.keyring, siteId, mirror)},
      make_interval(secs => ${milliseconds(mirror.keepUnusedFor) / 1000}), ${mirror.followChanges ? lastChange : null}, epoch
    from ${sql.raw(CHANGE_POSITIONS)} latest where site_id = ${siteId}
    on conflict (site_id, name) do update set (definition, grace, followed, epoch, next_run_time, deleting, lease, lease_time)
      = (excluded.definition, excluded.grace, excluded.followed, excluded.epoch, null, false, null, now())
    returning id
  `.execute(tx);
  const { id } = put.rows[0] as { id: string };
  const runsByItself = Boolean(mirror.followChanges || mirror.runEvery);
  if (runsByItself || (await openRun(tx, id))) await restartRun(tx, id, runsByItself);
}

/** Returns the fields that a site's mirrors read and write, so that no definition moves or forbids them. */
export async function fieldsUsedByMirrors(host: ImageCacheHost, { tx, siteId }: WriteSession): Promise<FieldUse[]> {
  return (await listMirrors(tx, siteId)).flatMap((row) => {
    const { collection: source, targets } = MirrorPlan.open(host.keyring, row);
    const setting = (part: string) => `${part} of the mirror ${quote(row.name)}`;
    return targets.flatMap(({ label, name, sources }) => [
      { setting: setting(`${label}.url_field`), source, names: [name], needsDeclaration: true },
      ...sources.map(({ field }, at) => ({
        setting: setting(`${at === sources.length - 1 ? "mirror" : label}.source_field`),
        source,
        names: field.names,
      })),
    ]);
  });
}

const canonicalForm = (mirror: Mirror) => canonicalJson(Mirror.decode(Mirror.encode(mirror).finish()));

/** Checks that no field is written twice, or both written and read, so that no mirror triggers itself or another. */
function checkNoOverlap(plan: MirrorPlan, others: MirrorPlan[]): void {
  for (const other of [plan, ...others.filter(({ collection }) => collection.overlaps(plan.collection))]) {
    const who = other === plan ? "this mirror" : `the mirror ${quote(other.mirror.name)}`;
    for (const own of plan.targets) {
      const refuse = (verb: string) =>
        invalidField(`${own.label}.url_field`, `is ${quote(own.name)}, which ${who} already ${verb}`);
      if (other.targets.some((its) => its !== own && its.name === own.name)) throw refuse("writes");
      if (other.targets.flatMap(namesRead).includes(own.name)) throw refuse("reads");
    }
    for (const { sources, label } of other === plan ? [] : plan.targets) {
      const fed = sources.find(({ field }) => other.targets.some(({ name }) => name === field.names[0]));
      const where = fed === sources.at(-1) ? "mirror" : label;
      if (fed) throw invalidField(`${where}.source_field`, `is ${quote(fed.label)}, which ${who} writes`);
    }
  }
}

/** This only gives an early, clear error. Identity's hook refuses the writes themselves, also for a later user type. */
async function checkNoLoginField(
  { userTypes }: ImageCacheHost,
  session: WriteSession,
  plan: MirrorPlan,
): Promise<void> {
  for (const [type, { collection, nameFields, settings }] of await userTypes.during(session)) {
    const address = { source: collection, field: { names: [settings.emailField] } };
    const guarded = [...nameFields, address].filter(({ source }) => source.overlaps(plan.collection));
    const target = plan.targets.find(({ name }) => guarded.some(({ field }) => field.names[0] === name));
    if (!target) continue;
    const problem = `is ${quote(target.name)}, a login name or the address of the user type ${quote(type)}`;
    throw invalidField(`${target.label}.url_field`, problem);
  }
}
