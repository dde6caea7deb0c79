import type { SearchRequest, StoredObject } from "#sdk";
import { targetPlacer } from "#sdk/objects/expand.js";
import { quote } from "../../api/errors.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { type WriteFlags, writeObjects } from "./export.js";

const TABLE_ROWS = 100;

interface SearchFlags extends WriteFlags {
  param?: string[];
  orderBy?: string[];
  fields?: string[];
  expand?: string[];
  distinct?: string;
  limit?: number;
  ignoreDefaults?: boolean;
  count?: boolean;
}

export async function searchObjects(cli: Cli, collection: string, text: string | undefined, flags: SearchFlags) {
  const { param = [], orderBy, fields, expand, distinct, ignoreDefaults } = flags;
  if (param.length && text === undefined) throw new UsageError("--param needs a filter.");
  const params = Object.fromEntries(param.map(parseParam));
  const filter = text === undefined ? undefined : { kind: { $case: "expression" as const, value: { text, params } } };
  const request: Partial<SearchRequest> = { collection, filter, orderBy, fields, expand, distinct, ignoreDefaults };
  if (flags.count) {
    const { totalSize } = await cli.plinth.objectStore.search({ ...request, pageSize: 1, count: true });
    return cli.print({ count: totalSize }, String(totalSize));
  }
  if (flags.out || flags.format || flags.delimiter || flags.decimal)
    return writeObjects(cli, resultPages(cli, request, flags.limit), flags);

  const isCapped = !flags.limit && !cli.json;
  let count = 0;
  async function* objects() {
    // One extra object shows whether there are more than the table holds.
    for await (const page of resultPages(cli, request, isCapped ? TABLE_ROWS + 1 : flags.limit))
      for (const object of page) if (!isCapped || ++count <= TABLE_ROWS) yield object;
  }
  await cli.printTable(objects(), { PATH: (object) => object.path, FIELDS: (object) => object.fields });
  if (count > TABLE_ROWS) cli.note(`These are the first ${TABLE_ROWS}. Pass --limit, --json or --out for more.`);
}

async function* resultPages(
  cli: Cli,
  request: Partial<SearchRequest>,
  limit = Infinity,
): AsyncIterable<StoredObject[]> {
  const { limits } = await cli.plinth.sites.getCaller({});
  let pageToken = "";
  let left = limit;
  do {
    const pageSize = Math.min(left, limits.page_size ?? TABLE_ROWS);
    const page = await cli.plinth.objectStore.search({ ...request, pageSize, pageToken });
    const fieldsOf = targetPlacer(page);
    yield page.objects.map((object) => ({ ...object, fields: fieldsOf(object) }));
    left -= page.objects.length;
    pageToken = page.nextPageToken;
  } while (pageToken && left > 0);
}

function parseParam(text: string): [string, string] {
  const [, name, value = ""] = /^:?(\w+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new UsageError(`--param takes a name and a text, as in city=Paris, not ${quote(text)}.`);
  return [name, value];
}
