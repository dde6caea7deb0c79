// Serves a condition that follows a reference from its far end: an index of the targets' collection finds the targets,
// and the reference's own entries (references/links.ts) then find the objects that hold their ids.
import { sql } from "kysely";
import { type Fragment, INTERRUPTIBLE } from "../../../platform/db/sql/fragments.js";
import type { Definition } from "../definitions/definition.js";
import { LINK_MARK, linksOf } from "../references/links.js";
import type { ReferenceTest } from "./filter.js";
import type { Source } from "./source.js";

/** Returns a query for the keys of the objects that refer to one of `targets`, which are rows of `objects`. */
export function keysReferringTo(
  siteId: number,
  source: Source,
  definition: Definition,
  { reference }: ReferenceTest,
  targets: Fragment,
): Fragment | undefined {
  const link = linksOf(definition).find((one) => one.reference === reference);
  if (!link) return undefined;
  const entry = sql`${LINK_MARK}::bytea || substr(sha256(convert_to(path, 'UTF8')), 1, 16) || ${link.id}::bytea`;
  return sql`select key from (select ${entry} as wanted from (${targets}) target offset 0) link,
    lateral (select key from ${source.entries} e where site_id = ${siteId} and entry between wanted and wanted
      and ${INTERRUPTIBLE} order by entry, key offset 0) found`;
}
