// The forms that ObjectStore's reads take for a caller to whom paths or rules apply. Each reads the definitions and the
// objects in one snapshot, which other callers' reads do not need.
import type { BatchGetObjectsResponse } from "#gen/object_store.js";
import type { Caller } from "../../../api/caller.js";
import { notFound } from "../../../api/errors.js";
import { requirePath } from "../../../api/key-paths.js";
import { digest } from "../../../lib/digest.js";
import type { IdempotencyKey } from "../../../platform/idempotency.js";
import { listDefinitions } from "../definitions/manage.js";
import type { Fields } from "../objects.js";
import type { Path } from "../paths.js";
import { batchGet, lookUpObjects } from "../read.js";
import type { Store } from "../store.js";
import { Access, isRestricted, requireOverlap } from "./access.js";
import { listReadableCollections, readableAmong } from "./reads.js";

export function batchGetReadable(
  { snapshots, limits }: Store,
  caller: Caller,
  paths: Path[],
  project: (fields: Fields) => Fields,
): Promise<BatchGetObjectsResponse> {
  for (const { text } of paths) requirePath(caller, text, "reading");
  return snapshots.read(caller.site.id, async (snapshot) => {
    const readable = await readableAmong(snapshot, new Access(caller, snapshot.catalog, limits), paths);
    const response = await batchGet(snapshot.tx, snapshot.siteId, readable, project, limits);
    const found = new Set(response.objects.map(({ path }) => path));
    return {
      ...response,
      missingPaths: [...new Set(paths.map(({ text }) => text))].filter((text) => !found.has(text)),
    };
  });
}

/** A hidden object with nothing readable beneath it looks like a missing one. */
export function listCollectionsFor(
  { snapshots, limits }: Store,
  caller: Caller,
  parent: Path,
  after: string | undefined,
  count: number,
): Promise<string[]> {
  requireOverlap(caller, parent);
  return snapshots.query(caller.site.id, async (snapshot) => {
    const access = new Access(caller, snapshot.catalog, limits);
    const names = await listReadableCollections(snapshot, access, parent, after, count);
    if (names.length || after !== undefined || parent.isRoot) return names;
    const wanted = (await readableAmong(snapshot, access, [parent])).map(({ key }) => ({
      siteId: snapshot.siteId,
      key,
    }));
    if (!(await lookUpObjects(snapshot.tx, wanted))[0]) throw notFound("object", parent.text);
    return names;
  });
}

export function listDefinitionsFor({ snapshots, limits }: Store, caller: Caller, after: string, count: number) {
  return snapshots.read(caller.site.id, async ({ tx, siteId, catalog }) => {
    const access = new Access(caller, catalog, limits);
    const keys = new Set(
      catalog.all.filter((one) => access.seesDefinition(one)).map(({ collection }) => collection.key),
    );
    const rows = await listDefinitions(tx, siteId, after, count + catalog.all.length - keys.size);
    return rows.filter(({ key }) => keys.has(key)).slice(0, count);
  });
}

/** Gives each user, and each set of paths, request ids of its own. None can then replay or block another's request. */
export function ownRequestKey(caller: Caller, key: IdempotencyKey | undefined): IdempotencyKey | undefined {
  if (!key || !isRestricted(caller)) return key;
  const who = [caller.paths, caller.actingFor && (caller.actingFor.user?.path ?? "")];
  return { ...key, id: `${digest(JSON.stringify(who)).toString("base64url")} ${key.id}` };
}
