// Tells the indexes of what a write stores and deletes. A definition with no searchable field costs no statement.
import { isDeepStrictEqual } from "node:util";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import type { Definition } from "../definitions/definition.js";
import type { ObjectRow } from "../objects.js";
import { Path } from "../paths.js";
import type { WriteContext } from "../write/context.js";
import type { TailEntry } from "./index/reader.js";
import { Searchable } from "./searchable.js";

interface Saved {
  definition: Definition | undefined;
  row: ObjectRow;
  /** `stored` is the version that is replaced, and `isIndexed` says whether the index holds it. */
  stored: ObjectRow | undefined;
  isIndexed: boolean;
}

export async function indexObjects({ searchIndex }: WriteContext, objects: Saved[]): Promise<void> {
  const entries = new Map<Searchable, TailEntry[]>();
  for (const { definition, row, stored, isIndexed } of objects) {
    const searchable = Searchable.of(definition);
    if (!searchable) continue;
    const document = searchable.documentOf(row.fields);
    if (stored && isIndexed && isDeepStrictEqual(document, searchable.documentOf(stored.fields))) continue;
    getOrInsert(entries, searchable, () => []).push([row.path, stored !== undefined, document]);
  }
  for (const [searchable, some] of entries) await searchIndex.append(searchable, some);
}

export const hasSearchableFields = ({ catalog }: WriteContext): boolean =>
  catalog.all.some((one) => Searchable.of(one));

export async function unindexObjects(session: WriteContext, paths: string[]): Promise<void> {
  const entries = new Map<Searchable, TailEntry[]>();
  for (const path of paths) {
    const searchable = Searchable.of(session.catalog.covering(Path.trusted(path).up));
    if (searchable) getOrInsert(entries, searchable, () => []).push([path, true]);
  }
  for (const [searchable, some] of entries)
    await session.searchIndex.append(searchable, some, session.erasedTrees.size > 0);
}
