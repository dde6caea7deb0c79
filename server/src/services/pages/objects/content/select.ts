// Answers one of FS's searches from content records in memory, as the store's query engine reads only its own tables.
import type { Condition, Filter, SearchRequest, StoredObject } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import { foldForSearch, markWords, wordsOf } from "../../../../lib/text/folding.js";
import { invalidTag } from "../../errors.js";
import type { Render } from "../../run/render.js";
import type { ResultPage } from "../fs/source.js";

type Value = string | number;

/** An item has its `versions` if the search tests them. */
export type Row = StoredObject & { versions?: StoredObject[] };

const marked = (value: Value) => markWords(wordsOf(foldForSearch(String(value))).join(" "));
const hasWords = (value: Value, words: string) => words !== "" && marked(value).includes(words);

const TESTS: Partial<Record<Condition["operator"], (value: Value, wanted: Value, high: Value) => boolean>> = {
  OPERATOR_EQ: (value, wanted) => value === wanted,
  OPERATOR_LT: (value, wanted) => value < wanted,
  OPERATOR_LE: (value, wanted) => value <= wanted,
  OPERATOR_GT: (value, wanted) => value > wanted,
  OPERATOR_GE: (value, wanted) => value >= wanted,
  OPERATOR_GT_LT: (value, low, high) => value > low && value < high,
  OPERATOR_GT_LE: (value, low, high) => value > low && value <= high,
  OPERATOR_GE_LT: (value, low, high) => value >= low && value < high,
  OPERATOR_GE_LE: (value, low, high) => value >= low && value <= high,
  OPERATOR_WORD: (value, wanted) => hasWords(value, marked(wanted)),
  OPERATOR_WORD_START: (value, wanted) => !wanted || hasWords(value, marked(wanted).slice(0, -1)),
  OPERATOR_CONTAINS: (value, wanted) => foldForSearch(String(value)).includes(foldForSearch(String(wanted))),
  OPERATOR_STARTS_WITH: (value, wanted) => foldForSearch(String(value)).startsWith(foldForSearch(String(wanted))),
};

const fieldIn = (key: string) => key.replace(/^-/, "");
const read = ({ id, fields }: StoredObject, field: string) => (field === "#id" ? id : (fields?.[field] as Value));

/** Returns the fields that a filter tests, with the versions' as "Data/text". */
function filterFields(filter: Filter | undefined): string[] {
  const kind = filter?.kind;
  if (kind?.$case === "all" || kind?.$case === "any") return kind.value.filters.flatMap(filterFields);
  if (kind?.$case !== "child") return kind?.$case === "condition" ? [kind.value.field] : [];
  const { collection, filter: inner } = kind.value;
  return filterFields(inner).map((field) => (field.startsWith("../") ? field.slice(3) : `${collection}/${field}`));
}

const sortFields = ({ orderBy = [], distinct }: Partial<SearchRequest>) => [...orderBy.map(fieldIn), distinct ?? ""];

export const fieldsUsedBy = (request: Partial<SearchRequest>): string[] => [
  ...(request.fields ?? []),
  ...filterFields(request.filter),
  ...sortFields(request),
];

async function matches(row: Row, filter: Filter | undefined, render: Render, parent?: Row): Promise<boolean> {
  const kind = filter?.kind;
  if (kind?.$case === "all" || kind?.$case === "any") {
    const decisive = kind.$case === "any";
    for (const part of kind.value.filters) if ((await matches(row, part, render, parent)) === decisive) return decisive;
    return !decisive;
  }
  if (kind?.$case === "child") {
    for (const version of row.versions ?? []) if (await matches(version, kind.value.filter, render, row)) return true;
    return false;
  }
  if (kind?.$case !== "condition") return true;
  const [field = "", inner] = kind.value.field.split("/");
  if (!inner) return holds(read(row, field), kind.value, render);
  for (const other of field === ".." ? [parent as Row] : (row.versions ?? []))
    if (await holds(read(other, inner), kind.value, render)) return true;
  return false;
}

async function holds(value: Value, condition: Condition, render: Render): Promise<boolean> {
  const { operator } = condition;
  const values = condition.values as Value[];
  if (operator === "OPERATOR_NE") return !values.includes(value);
  // A range's two values are its bounds. Any other operator's are alternatives.
  for (const wanted of /_G._L.$/.test(operator) ? values.slice(0, 1) : values) {
    await render.pause();
    if (TESTS[operator]?.(value, wanted, values[1] as Value)) return true;
  }
  return false;
}

/** Returns all the matches after `skip`, as one result page. */
export async function select(all: Row[], request: Partial<SearchRequest>, render: Render): Promise<ResultPage> {
  const { filter, orderBy = [], distinct, skip = 0 } = request;
  const foreign = [...filterFields(filter).map((field) => field.replace(/^Data\//, "")), ...sortFields(request)].find(
    (field) => /\/|^#(?!id$)/.test(field),
  );
  if (foreign) throw invalidTag(`a search of content cannot use the field ${quote(foreign)} in this way`);
  let found: StoredObject[] = [];
  for (const object of all) if (await matches(object, filter, render)) found.push(object);
  found.sort((a, b) => {
    for (const key of [...orderBy, "#id"]) {
      const [first, second] = [read(a, fieldIn(key)), read(b, fieldIn(key))];
      if (first !== second) return first < second === key.startsWith("-") ? 1 : -1;
    }
    return 0;
  });
  const seen = new Set<Value>();
  if (distinct) found = found.filter((object) => !seen.has(read(object, distinct)) && seen.add(read(object, distinct)));
  return { objects: found.slice(skip), nextPageToken: "", totalSize: found.length };
}
