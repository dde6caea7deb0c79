// Compares a file with what is stored, before anything is written.
//
// By default, a record is skipped only if it is identical to its stored object. Records without ids get digests of their
// values as ids, so an equal row may be a new one, and an edited row looks new. Such a file is therefore accepted only
// as a first or a resumed import: the objects with digest ids must be exactly its first few batches.
import { hasReason, paginate, type StoredObject } from "#sdk";
import { quote } from "../../api/errors.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { EXISTING_CHOICE, type Existing } from "../records/batch-import.js";
import { FileError } from "../records/index.js";
import type { Cli } from "../shell/context.js";
import { type ImportTarget, isDigestId, type ResolvedObject } from "./resolve.js";

const DIGEST_CHOICE =
  "Pass --append with a new label, such as a date, to add every row, or --existing skip to add only the rows that equal no stored one. To update rows, import them with ids (--id-column)";

/** Returns the indexes, from 0, of the records that are stored already. `batches` are those that would be sent. */
export async function findStored(
  cli: Cli,
  batches: AsyncIterable<ResolvedObject[]>,
  { target, unit, existing }: { target: ImportTarget; unit: string; existing: Existing | undefined },
): Promise<Set<number>> {
  const identical = new Set<number>();
  if (existing === "skip" || !target.rules.canRead) return identical;
  const bar = cli.progress("Comparing");
  let index = 0;
  let hasDigestIds = false;
  for await (const batch of batches) {
    hasDigestIds = batch.some((resolved) => resolved.hasDigestId);
    if (existing && !hasDigestIds) break;
    const stored = await fetchObjects(
      cli,
      batch.map(({ path }) => path.text),
    );
    const isResumed = identical.size === index && stored.size === batch.length;
    for (const resolved of batch) {
      const found = stored.get(resolved.path.text);
      const location = `${unit} ${resolved.at}`;
      if (found && hasDigestIds && !isResumed)
        throw new FileError(`${location} has no id, and equals a row of another import. ${DIGEST_CHOICE}`);
      if (found && !existing && !isIdentical(resolved, found, target))
        throw new FileError(`${location}: ${quote(found.path)} is stored with other values. ${EXISTING_CHOICE}`);
      if (found) identical.add(index);
      index++;
    }
    bar.advance(batch.length);
  }
  if (hasDigestIds && (await hasMoreDigestIds(cli, target, identical.size)))
    throw new FileError(
      `its rows have no ids, and the collection holds rows of another import, which they may repeat. ${DIGEST_CHOICE}`,
    );
  return existing ? new Set() : identical;
}

function isIdentical(resolved: ResolvedObject, stored: StoredObject, { rules }: ImportTarget): boolean {
  const sameTime = (name: "createTime" | "updateTime") =>
    !resolved[name] || Number(resolved[name]) === Number(stored[name]);
  const fields = rules.asStored(resolved.path, resolved.fields);
  return (
    canonicalJson(fields) === canonicalJson(stored.fields ?? {}) && sameTime("createTime") && sameTime("updateTime")
  );
}

/** The stored objects may be larger than the file's, and then too large for one response. */
export async function fetchObjects(cli: Cli, paths: string[]): Promise<Map<string, StoredObject>> {
  try {
    const { objects } = await cli.plinth.objectStore.batchGetObjects({ paths });
    return new Map(objects.map((object) => [object.path, object]));
  } catch (error) {
    if (!hasReason(error, "LIMIT_EXCEEDED") || paths.length === 1) throw error;
    const half = paths.length >> 1;
    return new Map([
      ...(await fetchObjects(cli, paths.slice(0, half))),
      ...(await fetchObjects(cli, paths.slice(half))),
    ]);
  }
}

async function hasMoreDigestIds(
  cli: Cli,
  { collection, label, rules }: ImportTarget,
  expected: number,
): Promise<boolean> {
  // Only the ids matter, so the request asks for a field that is unlikely to exist.
  const request = {
    collection: collection?.text,
    fields: ["-"],
    ignoreDefaults: true,
    pageSize: rules.limits.page_size,
  };
  let count = 0;
  for await (const { id } of paginate(cli.plinth.objectStore.search, request, "objects"))
    if (isDigestId(id, label) && ++count > expected) return true;
  return false;
}
