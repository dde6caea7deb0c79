// Reads the rows of a site's font files, in the order in which they are tried.
import { type Selectable, sql } from "kysely";
import type { Font } from "#gen/text_layout.js";
import { type FontStyle, nearestFonts } from "../../graphics/text/fonts/font-file.js";
import { getOrInsert } from "../../lib/get-or-insert.js";
import type { Sql } from "../../platform/db/database.js";
import type { Tables } from "../../platform/db/tables.js";
import { toUnicodeRange } from "./font-coverage.js";
import { neededSubsets, precedenceOf, type Subset } from "./font-subsets.js";
import type { FontUse } from "./references.js";

/** A file whose coverage is not recorded has an empty one here. It is the only file of its weight and slant. */
export type Row = Selectable<Tables["fonts"]> & Subset & { size: number; precedence: string };
/** A style is one weight and slant of a family. */
export type Style = Pick<Row, "site_id" | "name" | "weight" | "italic">;

/** Files are tried in this order: static fonts before variable ones, and a style's subsets by their precedence. */
export async function readRows(database: Sql, where: Partial<Style>): Promise<Row[]> {
  const conditions = Object.entries(where).map(([column, value]) => sql`fonts.${sql.id(column)} = ${value}`);
  const { rows } = await sql<Selectable<Tables["fonts"]> & { size: number; digest: string }>`
    select fonts.*, blobs.size::integer, blobs.digest from fonts join blobs on blobs.id = blob_id
    where ${sql.join(conditions, sql` and `)}
  `.execute(database);
  return rows
    .map(({ digest, ...row }): Row => {
      const coverage = row.coverage ?? Buffer.alloc(0);
      const precedence = `${1000 + row.most_weight - row.least_weight} ${row.weight} ${precedenceOf(coverage, digest)}`;
      return { ...row, coverage, edition: row.edition ?? "", precedence };
    })
    .sort((a, b) => (a.precedence < b.precedence ? -1 : 1));
}

/** Keeps the rows that a use can reach. A family may have a thousand files, and to borrow one may be to download it. */
export function neededRows(rows: Row[], { texts, weights, hasItalic }: FontUse): Row[] {
  const families = new Map<string, Map<string, FontStyle & { subsets: Row[] }>>();
  for (const row of rows) {
    const { name, weight, italic, least_weight: minWeight, most_weight: maxWeight } = row;
    const styles = getOrInsert(families, name, () => new Map());
    const key = `${weight} ${italic} ${minWeight} ${maxWeight}`;
    getOrInsert(styles, key, () => ({ minWeight, maxWeight, italic, subsets: [] })).subsets.push(row);
  }
  const slants = hasItalic ? [false, true] : [false];
  const reached = new Set<Row[]>();
  for (const styles of families.values())
    for (const weight of weights)
      for (const italic of slants)
        for (const { subsets } of nearestFonts([...styles.values()], weight, italic)) reached.add(subsets);
  const needed = new Set(neededSubsets([...reached], texts));
  return rows.filter((row) => needed.has(row));
}

export const toFont = (row: Omit<Row, "precedence">): Font => ({
  family: row.family,
  weight: row.weight,
  italic: row.italic,
  updateTime: row.update_time,
  minWeight: row.least_weight,
  maxWeight: row.most_weight,
  sizeBytes: row.size,
  etag: row.blob_id,
  unicodeRange: toUnicodeRange(row.coverage),
});
