// GetObject and BatchGetObjects with `expand`.
import type { BatchGetObjectsResponse } from "#gen/object_store.js";
import type { Caller } from "../../../api/caller.js";
import { invalidField, quote } from "../../../api/errors.js";
import { requirePath } from "../../../api/key-paths.js";
import { checkLimit } from "../../../api/limits.js";
import { Access } from "../access/access.js";
import { type ObjectRow, toStoredObject } from "../objects.js";
import { ANY_ID, Path } from "../paths.js";
import type { Store } from "../store.js";
import { expandObjects } from "./expand.js";
import { LevelLoader, totalSize } from "./load.js";
import { type ExpandRequest, expansionsOf, planExpansion } from "./plan.js";

export async function getExpanded(
  store: Store,
  caller: Caller,
  given: Path[],
  request: ExpandRequest,
): Promise<BatchGetObjectsResponse> {
  const { limits } = store;
  const paths = [...new Map(given.map((path) => [path.text, path])).values()];
  for (const { text } of paths) requirePath(caller, text, "reading");
  if (!paths.length) return { objects: [], missingPaths: [], included: [], expansions: [] };
  const collection = paths.map(({ up }) => up).reduce(commonPattern);
  return store.snapshots.optimisticQuery(caller.site.id, async (snapshot) => {
    const access = new Access(caller, snapshot.catalog, limits);
    const plan = planExpansion(request, collection, snapshot.catalog, limits);
    const readable = access.readable(collection);
    const wanted = paths.map((path) => ({ path, readable }));
    const loader = new LevelLoader(snapshot, store.sharedReads);
    const rows = await loader.load(wanted, limits.batch_bytes);
    checkLimit(limits, "batch_bytes", totalSize(rows), "the size of the objects read");
    const found = paths.flatMap(({ text }) => (rows.get(text) as ObjectRow | undefined) ?? []);
    return {
      ...(await expandObjects(found, plan, { loader, limits, access, present: toStoredObject })),
      missingPaths: paths.map(({ text }) => text).filter((text) => !rows.has(text)),
      expansions: expansionsOf(plan),
    };
  });
}

/** Returns the narrowest pattern that covers two collections. A response's `expansions` must hold for all its objects. */
function commonPattern(one: Path, other: Path): Path {
  const pattern = new Path(one.parts.map((part, at) => (at % 2 && part !== other.parts[at] ? ANY_ID : part)));
  if (pattern.covers(other)) return pattern;
  const both = `${quote(one.text)} and ${quote(other.text)}`;
  throw invalidField("paths", `must be in collections of the same names to be expanded, and are in ${both}`);
}
