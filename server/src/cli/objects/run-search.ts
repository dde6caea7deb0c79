// Runs a search of objects or of entries, and prints its count, a table or a file.
import type { QueryResult, SearchRequest } from "#sdk";
import { quote } from "../../api/errors.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { type RowFormat, type WriteFlags, writeRows } from "./export.js";

const TABLE_ROWS = 100;
const MATCHES = { all: "QUERY_MATCH_ALL", any: "QUERY_MATCH_ANY" } as const;

export interface SearchFlags extends WriteFlags {
  param?: string[];
  query?: string;
  match?: keyof typeof MATCHES;
  orderBy?: string[];
  fields?: string[];
  expand?: string[];
  distinct?: string;
  limit?: number;
  count?: boolean;
}

type Criteria = Partial<
  Pick<
    SearchRequest,
    | "filter"
    | "orderBy"
    | "fields"
    | "expand"
    | "distinct"
    | "query"
    | "queryMatch"
    | "pageSize"
    | "pageToken"
    | "count"
  >
>;

export interface Searchable<Row> extends RowFormat<Row> {
  /** Returns one result page, with the targets of `expand` in place. */
  search(
    criteria: Criteria,
  ): Promise<{ rows: Row[]; nextPageToken: string; totalSize?: number; queryResult?: QueryResult }>;
  columns: Record<string, (row: Row) => unknown>;
}

export async function runSearch<Row>(cli: Cli, source: Searchable<Row>, text: string | undefined, flags: SearchFlags) {
  const { param = [], orderBy, fields, expand, distinct, query, match } = flags;
  if (match && query === undefined) throw new UsageError("--match needs --query.");
  if (param.length && text === undefined) throw new UsageError("--param needs a filter.");
  const params = Object.fromEntries(param.map(parseParam));
  const filter = text === undefined ? undefined : { kind: { $case: "expression" as const, value: { text, params } } };
  const criteria = { filter, orderBy, fields, expand, distinct, query, queryMatch: match && MATCHES[match] };
  if (flags.count) {
    const { totalSize, queryResult } = await source.search({ ...criteria, pageSize: 1, count: true });
    noteOutcome(cli, source.noun, queryResult);
    return cli.print({ count: totalSize }, String(totalSize));
  }
  if (flags.out || flags.format || flags.delimiter || flags.decimal)
    return writeRows(cli, source, resultPages(cli, source, criteria, flags.limit), flags);

  const isCapped = !flags.limit && !cli.json;
  let count = 0;
  async function* rows() {
    // One extra row shows whether there are more than the table holds.
    for await (const page of resultPages(cli, source, criteria, isCapped ? TABLE_ROWS + 1 : flags.limit))
      for (const row of page) if (!isCapped || ++count <= TABLE_ROWS) yield row;
  }
  await cli.printTable(rows(), source.columns);
  if (count > TABLE_ROWS) cli.note(`These are the first ${TABLE_ROWS}. Pass --limit, --json or --out for more.`);
}

async function* resultPages<Row>(
  cli: Cli,
  source: Searchable<Row>,
  criteria: Criteria,
  limit = Infinity,
): AsyncIterable<Row[]> {
  const { limits } = await cli.plinth.sites.getCaller({});
  let pageToken = "";
  let left = limit;
  do {
    const pageSize = Math.min(left, limits.page_size ?? TABLE_ROWS);
    const page = await source.search({ ...criteria, pageSize, pageToken });
    if (!pageToken) noteOutcome(cli, source.noun, page.queryResult);
    yield page.rows;
    left -= page.rows.length;
    pageToken = page.nextPageToken;
  } while (pageToken && left > 0);
}

function noteOutcome(cli: Cli, noun: string, result: QueryResult | undefined): void {
  if (result?.partial) cli.note(`No ${noun} has all of the words, so the matches have only some.`);
  if (result?.correctedQuery) cli.note(`Did you mean ${quote(result.correctedQuery)}?`);
}

function parseParam(text: string): [string, string] {
  const [, name, value = ""] = /^:?(\w+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new UsageError(`--param takes a name and a text, as in city=Paris, not ${quote(text)}.`);
  return [name, value];
}
