// Answers one of FS's searches from content records in memory, as the store's query engine reads only its own tables.
import type { Filter, SearchRequest, StoredObject } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import {
  Catalog,
  type Comparison,
  comparable,
  EXACT,
  type FieldTest,
  Path,
  type Predicate,
  parseField,
  passes,
  passesTest,
  readFilter,
} from "../../../object-store/index.js";
import { invalidTag } from "../../errors.js";
import type { Render } from "../../run/render.js";
import type { ResultPage } from "../fs/source.js";

type Value = string | number;

/** An item has its `versions` if the search tests them. */
export type Row = StoredObject & { versions?: StoredObject[] };

const FOLDED: Comparison = { form: "accents" };
/** Each row has its id in a field of this name too, as a path cannot hold an item's name if that has a slash. */
const ID_FIELD = parseField("id", "field").field;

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

/** Items are compared as they are sorted, by their characters. Only "starts with" ignores case and accents. */
function forItems(test: FieldTest): FieldTest {
  const field = test.field.builtIn ? ID_FIELD : test.field;
  return test.kind === "prefix"
    ? { ...test, field, comparison: FOLDED, values: comparable(test.values, FOLDED) }
    : { ...test, field, comparison: EXACT };
}

function matches(row: Row, predicate: Predicate, render: Render, parent?: Row): Promise<boolean> {
  return passes(
    predicate,
    { path: row.path, fields: { ...row.fields, id: row.id } },
    async ({ kind, part }) => {
      const others = kind === "parent" ? [parent as Row] : (row.versions ?? []);
      for (const other of others) if (await matches(other, part, render, row)) return true;
      return false;
    },
    async (test, version) => {
      await render.pause();
      return passesTest(forItems(test), version);
    },
  );
}

/** Returns all the matches after `skip`, as one result page. */
export async function select(all: Row[], request: Partial<SearchRequest>, render: Render): Promise<ResultPage> {
  const { filter, orderBy = [], distinct, skip = 0 } = request;
  const foreign = [...filterFields(filter).map((field) => field.replace(/^Data\//, "")), ...sortFields(request)].find(
    (field) => /\/|^#(?!id$)/.test(field),
  );
  if (foreign) throw invalidTag(`a search of content cannot use the field ${quote(foreign)} in this way`);
  let found: StoredObject[] = [];
  const predicate = readFilter(filter, Path.trusted("/Content"), new Catalog([]), render.limits, "filter");
  for (const object of all) if (await matches(object, predicate, render)) found.push(object);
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
