// The search index of a versioned collection has one document for each version. A document's path holds the version's
// key, locale and validity, so the index alone tells which documents a view shows (visible-segments.ts).
import type { Definition } from "../definitions/definition.js";
import type { Fields } from "../objects.js";
import type { TailEntry } from "../search/index/reader.js";
import type { IndexWriter } from "../search/index/writer.js";
import { Searchable } from "../search/searchable.js";
import type { VersionKey } from "./rows.js";

/** This sorts before every character of a name, so documents come in the order of their keys. */
const SEPARATOR = "\t";

const documentPath = ({ key, locale, validFrom, validTo }: VersionKey) =>
  [key, locale, validFrom, validTo].join(SEPARATOR);

export function parseDocumentPath(path: string): VersionKey {
  const [key = "", locale = "", validFrom, validTo] = path.split(SEPARATOR);
  return { key, locale, validFrom: Number(validFrom), validTo: Number(validTo) };
}

/**
 * Tells the index of the rows that a write has removed and then added. A row whose validity changes is both. With
 * `erases`, housekeeping also removes the words of the removed rows from the database.
 */
export async function indexVersions(
  writer: IndexWriter,
  definition: Definition,
  { added, removed }: { added: (VersionKey & { fields: Fields })[]; removed: VersionKey[] },
  erases = false,
): Promise<void> {
  const searchable = Searchable.of(definition);
  if (!searchable) return;
  const entries = [
    ...removed.map((version): TailEntry => [documentPath(version), true]),
    ...added.map(
      (version): TailEntry => [documentPath(version), false, searchable.documentOf(version.fields, version.locale)],
    ),
  ];
  await writer.append(searchable, entries, erases);
}
