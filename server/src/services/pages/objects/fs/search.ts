import type { QueryMatch } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import { isRecord } from "../../../../lib/json/is-record.js";
import { invalidTag } from "../../errors.js";
import { exactNumber, leadingNumber } from "../../numbers.js";
import type { Call } from "../../run/call.js";
import { fromVisitor, isTrue, type Text, trusted, type Variables } from "../../text/text.js";
import { refuseIfEscaping } from "../helpers/arguments.js";
import { filterOf } from "./conditions.js";
import { asString } from "./fields.js";
import { type PathParts, pathOf } from "./objects.js";
import { openRows, type Rows } from "./rows.js";
import type { Schema } from "./schema.js";
import type { Source } from "./source.js";

const MAX_NUMBER = 1_000_000_000;
const MATCHES = new Map<string, QueryMatch>([
  ["", "QUERY_MATCH_UNSPECIFIED"],
  ["all", "QUERY_MATCH_ALL"],
  ["any", "QUERY_MATCH_ANY"],
]);

/** Returns 0 if the argument is missing, negative or not a number. */
const lenientCount = (call: Call, name: string) =>
  Math.min(Math.max(Math.trunc(leadingNumber(call.string(name))), 0), MAX_NUMBER);

function countOf(call: Call, name: string): number {
  const count = exactNumber(call.string(name));
  if (!Number.isInteger(count) || count < 0) refuseIfEscaping(call, name, "a whole number, or 0 for no limit");
  return lenientCount(call, name);
}

export async function search(call: Call, parts: PathParts, source: Source): Promise<Text> {
  await addDefaultArguments(call, parts);
  const limit = countOf(call, "limit") || Infinity;
  // `start_item` often comes straight from the query, so any text is accepted. START_ITEM has the value that was used.
  const start = lenientCount(call, "start_item") || 1;
  const perPage = countOf(call, "items_per_page");
  const max = Math.max(0, Math.min(perPage || Infinity, limit - start + 1));
  const [header, footer, fallback] = ["header.", "footer.", "default."].map((prefix) => call.template(prefix));
  // Counting reads every match.
  const count = Boolean(header || footer || fallback || call.template("group.header."));
  const rows = await openRows(call, parts, source, {
    requestOf: (tag, schema) => ({ ...criteriaOf(tag, schema), skip: start - 1, count }),
    rowVariables: ["COUNT", "MATCH_NUMBER"],
    max,
  });
  const total = Math.min(rows.total, limit);
  const totals = {
    START_ITEM: trusted(start),
    ITEMS_PER_PAGE: trusted(perPage),
    TOTAL_ITEMS: trusted(total),
    LIMIT_REACHED: trusted(perPage ? (total > perPage ? 1 : "") : 0),
    // A tag with a blank query has these too, so that one header serves an empty search box.
    ...(call.args.has("query") && {
      PARTIAL: trusted(Number(rows.queryResult?.partial ?? false)),
      CORRECTED_QUERY: fromVisitor(rows.queryResult?.correctedQuery ?? ""),
    }),
  };
  if (!total && fallback) return call.show(fallback, totals);
  const output = call.render.builder();
  output.add(await call.show(header, totals));
  output.add(await showRows(call, rows, start, Math.min(max, total - start + 1)));
  output.add(await call.show(footer, totals));
  return output.finish();
}

async function addDefaultArguments(call: Call, parts: PathParts): Promise<void> {
  const all = await call.render.setting("default_search_args");
  if (!isRecord(all)) return;
  const key = [pathOf(parts), call.string("uri") ?? ""].find((one) => Object.hasOwn(all, one));
  const defaults = key && all[key];
  if (!isRecord(defaults)) return;
  for (const [name, value] of Object.entries(defaults)) {
    const isReplaced = /(^|\.)template$/.test(name) && call.args.has(name.replace(/template$/, "path"));
    if (!call.args.has(name) && !isReplaced) call.args.set(name, trusted(asString(value)));
  }
}

function criteriaOf(call: Call, schema: Schema) {
  const distinct = call.trusted("distinct")?.trim() ?? "";
  if (distinct) schema.field(distinct);
  return {
    filter: filterOf(call, schema),
    orderBy: orderOf(call, schema),
    distinct,
    ignoreDefaults: isTrue(call.trusted("ignore_defaults")),
    query: call.string("query"),
    queryMatch: matchOf(call),
  };
}

function matchOf(call: Call): QueryMatch {
  const name = call.trusted("query_match")?.trim() ?? "";
  const match = MATCHES.get(name);
  if (!match) throw invalidTag(`query_match must be all or any, not ${quote(name)}`);
  return match;
}

/** Parses `orderby`, which is like "-age|+name" or "age+desc". */
function orderOf(call: Call, schema: Schema): string[] {
  const keys = (call.trusted("orderby") ?? "").split("|").map((key) => key.trim());
  return keys.filter(Boolean).map((key) => {
    const name = key.replace(/^[+-]|[+ ](asc|desc)$/gi, "").trim();
    schema.field(name);
    return /^-|[+ ]desc$/i.test(key) ? `-${name}` : name;
  });
}

/** `expected` is the number of rows, if they were counted. */
async function showRows(call: Call, rows: Rows, start: number, expected: number): Promise<Text> {
  const [row, separator, header, footer] = ["", "separator.", "group.header.", "group.footer."].map((prefix) =>
    call.template(prefix),
  );
  const groupSize = countOf(call, "group.items_count");
  const output = call.render.builder();
  let count = 0;
  let previous: Variables = new Map();
  async function showGroup(template: typeof header, ofRow: number, isLast: boolean): Promise<void> {
    const group = Math.floor(ofRow / groupSize);
    const variables = {
      GROUP_COUNT: trusted(group),
      IS_FIRST: trusted(Number(!group)),
      IS_LAST: trusted(Number(isLast)),
    };
    output.add(await call.show(template, variables));
  }
  const startsGroup = () => groupSize > 0 && count % groupSize === 0;

  await rows.each(
    async (variables) => {
      if (startsGroup()) await showGroup(header, count, count + groupSize >= expected);
      count++;
      previous = new Map([["COUNT", trusted(count)], ["MATCH_NUMBER", trusted(count + start - 1)], ...variables]);
      output.add(await call.show(call.required("template", row), previous));
    },
    async () => {
      if (separator) output.add(await call.show(separator, previous));
      if (startsGroup()) await showGroup(footer, count - 1, false);
    },
  );
  if (groupSize && count) await showGroup(footer, count - 1, true);
  return output.finish();
}
