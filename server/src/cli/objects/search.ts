import type { StoredObject } from "#sdk";
import { targetPlacer } from "#sdk/objects/expand.js";
import type { Cli } from "../shell/context.js";
import { OBJECT_ROWS } from "./export.js";
import { runSearch, type Searchable, type SearchFlags } from "./run-search.js";

export function searchObjects(
  cli: Cli,
  collection: string,
  filter: string | undefined,
  flags: SearchFlags & { ignoreDefaults?: boolean },
) {
  const source: Searchable<StoredObject> = {
    ...OBJECT_ROWS,
    columns: { PATH: ({ path }) => path, FIELDS: ({ fields }) => fields },
    async search(criteria) {
      const page = await cli.plinth.objectStore.search({
        ...criteria,
        collection,
        ignoreDefaults: flags.ignoreDefaults,
      });
      const fieldsOf = targetPlacer(page);
      return { ...page, rows: page.objects.map((object) => ({ ...object, fields: fieldsOf(object) })) };
    },
  };
  return runSearch(cli, source, filter, flags);
}
