import type { QueryResult, SearchRequest, StoredObject } from "#sdk";
import { targetPlacer } from "#sdk/objects/expand.js";
import { quote } from "../../api/errors.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { type WriteFlags, writeObjects } from "./export.js";

const TABLE_ROWS = 100;
const MATCHES = { all: "QUERY_MATCH_ALL", any: "QUERY_MATCH_ANY" } as const;

interface SearchFlags extends WriteFlags {
  param?: string[];
  query?: string;
  match?: keyof typeof MATCHES;
  orderBy?: string[];
  fields?: string[];
  expand?: string[];
  distinct?: string;
  limit?: number;
  ignoreDefaults?: boolean;
  count?: boolean;
}

export async function searchObjects(cli: Cli, collection: string, text: string | undefined, flags: SearchFlags) {
  const { param = [], orderBy, fields, expand, distinct, ignoreDefaults, query, match } = flags;
  if (match && query === undefined) throw new UsageError("--match needs --query.");
  if (param.length && text === undefined) throw new UsageError("--param needs a filter.");
  const params = Object.fromEntries(param.map(parseParam));
  const filter = text === undefined ? undefined : { kind: { $case: "expression" as const, value: { text, params } } };
  const request: Partial<SearchRequest> = {
    collection,
    filter,
    orderBy,
    fields,
    expand,
    distinct,
    ignoreDefaults,
    query,
    queryMatch: match && MATCHES[match],
  };
  if (flags.count) {
    const { totalSize, queryResult } = await cli.plinth.objectStore.search({ ...request, pageSize: 1, count: true });
    noteOutcome(cli, queryResult);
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
    if (!pageToken) noteOutcome(cli, page.queryResult);
    const fieldsOf = targetPlacer(page);
    yield page.objects.map((object) => ({ ...object, fields: fieldsOf(object) }));
    left -= page.objects.length;
    pageToken = page.nextPageToken;
  } while (pageToken && left > 0);
}

function noteOutcome(cli: Cli, result: QueryResult | undefined): void {
  if (result?.partial) cli.note("No object has all of the words, so the matches have only some.");
  if (result?.correctedQuery) cli.note(`Did you mean ${quote(result.correctedQuery)}?`);
}

function parseParam(text: string): [string, string] {
  const [, name, value = ""] = /^:?(\w+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new UsageError(`--param takes a name and a text, as in city=Paris, not ${quote(text)}.`);
  return [name, value];
}
