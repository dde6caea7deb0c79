// A collection's `dates` are stored as Date.toISOString writes them, since only texts of one form sort as their times
// do.
import { invalidField } from "../error.js";
import { type Filter, SearchRequest } from "../gen/plinth/v1/object_store.js";
import { checkRequest } from "../request-check.js";
import { mapTexts, namesOf } from "./field-paths.js";
import type { AnyFilter } from "./filter.js";
import { isPlain, toJson } from "./json.js";

type Json = Record<string, unknown>;

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d))?$/i;
/** Matches what toISOString writes for a year that does not have four digits. */
const DISTANT_TIME = /^[+-]\d{6}-\d\d-\d\dT[\d:.]{12}Z$/;
/** Matches a quoted text, a parameter or a word in a filter's text. */
const TOKEN = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|:\w+|(?:`[^`]*`|[^\s()[\],=!<>"':`])+/gs;

/** Reads a time with its zone, or a day, which starts at midnight UTC. Date itself would guess at much else. */
function parseTime(text: string): Date | undefined {
  const [, day] = TIME.exec(text) ?? [];
  // Date would read 30 February as a day in March.
  const isWellFormed = day ? new Date(day).toJSON()?.startsWith(day) : DISTANT_TIME.test(text);
  const time = new Date(text);
  return isWellFormed && !Number.isNaN(time.getTime()) ? time : undefined;
}

const inUtc = (text: string) => parseTime(text)?.toISOString() ?? text;

/** Converts the fields that a collection names in `dates`, on their way to the server and back. */
export class DateFields {
  private readonly paths: string[][];

  constructor(paths: readonly string[]) {
    this.paths = paths.map(namesOf);
  }

  /** `fields` are an object's own, or those of the target of the reference that the names in `at` lead to. */
  read(fields: Json, at: string[] = []): unknown {
    const revive = (text: string) => parseTime(text) ?? text;
    return this.within(at).reduce<unknown>((value, names) => mapTexts(value, names.slice(at.length), revive), fields);
  }

  /** `value` is an object's fields, or the value of the field that the names in `at` lead to. */
  write<Value>(value: Value, at: string[] = []): Value {
    return this.within(at).reduce((json, names) => {
      const store = (text: string) => {
        if (parseTime(text) || !/\d/.test(text)) return inUtc(text);
        const wanted = 'a Date, a day or a time with its zone, such as "2030-01-31T12:00:00Z"';
        throw invalidField(names.join("."), `must be ${wanted}, not ${JSON.stringify(text)}`);
      };
      return mapTexts(json, names.slice(at.length), store) as Value;
    }, toJson(value));
  }

  writeByPath(values: Json | undefined): Json | undefined {
    if (!isPlain(values)) return values;
    return Object.fromEntries(
      Object.entries(toJson(values)).map(([path, value]) => [path, this.write(value, namesOf(path))]),
    );
  }

  /** Converts the times that a filter compares with these fields to the stored form. */
  filter(filter: AnyFilter | undefined): AnyFilter | undefined {
    if (!filter || !this.paths.length) return filter;
    // The check gives the filter its whole form, however its oneofs were written.
    return this.wholeFilter(checkRequest(SearchRequest, { filter }).filter as Filter);
  }

  private wholeFilter(filter: Filter): Filter {
    const { kind } = filter;
    if (!kind) return filter;
    const withValue = (value: unknown) => ({ ...filter, kind: { ...kind, value } }) as Filter;
    switch (kind.$case) {
      case "negate":
        return withValue(this.wholeFilter(kind.value));
      case "all":
      case "any":
        return withValue({ ...kind.value, filters: kind.value.filters.map((part) => this.wholeFilter(part)) });
      case "condition": {
        const { field, operator, values } = kind.value;
        if (!this.has(field) || /WORD|CONTAINS|STARTS_WITH/.test(operator)) return filter;
        return withValue({ ...kind.value, values: mapTexts(values, [], inUtc) });
      }
      case "expression":
        return withValue({ ...kind.value, ...this.expression(kind.value.text, kind.value.params) });
      default:
        return filter;
    }
  }

  /** A condition's first word is its field. Its values follow, up to the next "and" or "or". */
  private expression(source: string, sourceParams: Json | undefined) {
    let params = sourceParams;
    let comparesTimes: boolean | undefined;
    const text = source.replace(TOKEN, (token) => {
      if (/^(and|or|not)$/i.test(token)) comparesTimes = undefined;
      else if (/^(wq|ws|cs|sw)$/i.test(token)) comparesTimes = false;
      else comparesTimes ??= this.has(token);
      if (!comparesTimes) return token;
      if (token.startsWith(":")) params = mapTexts(params, [token.slice(1)], inUtc) as Json;
      return /^["']/.test(token) ? token[0] + inUtc(token.slice(1, -1)) + token[0] : token;
    });
    return { text, params };
  }

  private within(at: string[]): string[][] {
    return this.paths.filter((names) => at.every((name, depth) => names[depth] === name));
  }

  private has(path: string): boolean {
    const wanted = JSON.stringify(namesOf(path));
    return this.paths.some((names) => JSON.stringify(names) === wanted);
  }
}
