// Random searches must give the same objects indexed, unindexed and from this naive model.
import fc from "fast-check";
import { expect, test } from "vitest";
import { postgresUrl } from "../../support/plinth.ts";
import { condition, fill, newStore, put, remove, searchAll } from "../../support/store.ts";

const LONG = "long ".repeat(200);
const text = fc.constantFrom(
  "",
  "a",
  "A",
  "á",
  "ab",
  "Ab c",
  "abc",
  "b",
  "c ab-c",
  "Б",
  "б",
  "\uffff",
  "😀",
  `${LONG}a`,
  `${LONG}b`,
);
const shortText = text.filter((value) => value.length < 10);
const number = fc.constantFrom(-1e21, -2, -0.5, 0, 1, 2, 10, 1e21);
const scalar = fc.oneof(text, number, fc.constantFrom(true, false, null));
const anyObject = fc.record(
  {
    // `any` makes its index irregular, with lists and long texts; the others' stay regular.
    any: fc.oneof(scalar, fc.array(scalar, { maxLength: 3 }), fc.constant({})),
    mixed: fc.oneof(shortText, number, fc.constantFrom(true, false, null)),
    name: shortText,
    n: number,
    deep: fc.oneof(fc.record({ x: scalar }), fc.array(fc.record({ x: scalar }), { maxLength: 2 })),
  },
  { requiredKeys: [] },
);
const FIELDS = ["any", "mixed", "name", "n", "deep.x"];
const COLLATIONS = { any: "COLLATION_IGNORE_CASE", name: "COLLATION_IGNORE_CASE_AND_ACCENTS" };
const TYPES = { name: "FIELD_TYPE_TEXT", n: "FIELD_TYPE_REAL" };

const field = fc.constantFrom(...FIELDS);
const valueFor = (name) => ({ name: shortText, n: number })[name] ?? scalar;
const anyCondition = field.chain((name) =>
  fc
    .oneof(
      { weight: 2, arbitrary: fc.tuple(fc.constant("EQ"), valueFor(name)) },
      {
        weight: 3,
        arbitrary: fc
          .tuple(
            fc.constantFrom("EQ", "NE", "LT", "LE", "GT", "GE", "STARTS_WITH", "WORD", "WORD_START", "CONTAINS"),
            fc.array(valueFor(name), { maxLength: 2 }),
          )
          .map((parts) => parts.flat()),
      },
      fc.tuple(fc.constantFrom("GT_LT", "GT_LE", "GE_LT", "GE_LE"), valueFor(name), valueFor(name)),
      fc.constant(["EXISTS"]),
    )
    .map((parts) => condition(name, ...parts)),
);
const { anyFilter } = fc.letrec((tie) => ({
  anyFilter: fc.oneof(
    { maxDepth: 2 },
    { weight: 2, arbitrary: anyCondition },
    {
      weight: 3,
      arbitrary: fc
        .tuple(fc.constantFrom("all", "all", "any"), fc.array(tie("anyFilter"), { maxLength: 3 }))
        .map(([$case, filters]) => ({ kind: { $case, value: { filters } } })),
    },
    tie("anyFilter").map((value) => ({ kind: { $case: "negate", value } })),
  ),
}));
const anySearch = fc.record({
  parent: fc.constantFrom("1", "*"),
  filter: fc.option(anyFilter, { nil: undefined, freq: 8 }),
  orderBy: fc.oneof(
    fc.array(
      fc.tuple(fc.constantFrom("", "-"), field).map((parts) => parts.join("")),
      { maxLength: 2 },
    ),
    fc.constantFrom(["name", "-n"], ["-name", "n"], ["-n"], ["n"]),
  ),
  distinct: fc
    .option(fc.constantFrom("name", "mixed"), { nil: "", freq: 2 })
    .chain((name) => fc.constantFrom("", name)),
  pageSize: fc.constantFrom(9, 100),
});

const bare = (value) => value.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const fold = (name, value) =>
  typeof value !== "string" || !COLLATIONS[name] ? value : name === "name" ? bare(value) : value.toLowerCase();
const rank = (value) =>
  [undefined, null, false, true].indexOf(value) + 1 || { number: 5, string: 6, object: 7 }[typeof value];
const compare = (a, b) =>
  rank(a) - rank(b) ||
  (typeof a === "number" ? a - b : typeof a === "string" ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : 0);
/** A field without a collation is in alphabetical order. */
const sortable = (name, value) =>
  typeof value !== "string" || COLLATIONS[name]
    ? fold(name, value)
    : `${bare(value)}\0${bare(value) === value ? "" : value}`;
const SIGNS = {
  LT: (order) => order < 0,
  LE: (order) => order <= 0,
  GT: (order) => order > 0,
  GE: (order) => order >= 0,
};

function holdsWords(haystack, needle, whole) {
  const [text, words] = [bare(haystack), bare(needle).trim()];
  const isWord = (character = "") => /[\p{L}\p{N}_]/u.test(character);
  if (!words) return !whole && isWord(text);
  const fitsAt = (at) =>
    text.startsWith(words, at) &&
    !(isWord(words[0]) && isWord(text[at - 1])) &&
    !(whole && isWord(words.at(-1)) && isWord(text[at + words.length]));
  return text.split("").some((_, at) => fitsAt(at));
}

function matches(object, { kind: { $case, value } }) {
  if ($case === "negate") return !matches(object, value);
  if ($case !== "condition")
    return value.filters[$case === "all" ? "every" : "some"]((filter) => matches(object, filter));
  const { field: name, values } = value;
  const operator = value.operator.slice("OPERATOR_".length);
  const reached = (name === "deep.x" ? [object.deep ?? []].flat().map(({ x }) => x) : [object[name]]).filter(
    (one) => one !== undefined,
  );
  if (operator === "EXISTS") return reached.some((one) => one !== null);
  const ordered = (sign, own, given) =>
    own !== null &&
    typeof own === typeof given &&
    given !== null &&
    SIGNS[sign](compare(sortable(name, own), sortable(name, given)));
  if (/^G._L.$/.test(operator))
    return reached.flat().some((own) => operator.split("_").every((sign, at) => ordered(sign, own, values[at])));
  const holds = (own, given) => {
    if (operator === "EQ" || operator === "NE") return fold(name, own) === fold(name, given);
    if (SIGNS[operator]) return ordered(operator, own, given);
    if (typeof own !== "string" || typeof given !== "string") return false;
    if (operator === "STARTS_WITH") return fold(name, own).startsWith(fold(name, given));
    return operator === "CONTAINS" ? bare(own).includes(bare(given)) : holdsWords(own, given, operator === "WORD");
  };
  return reached.flat().some((own) => values.some((given) => holds(own, given))) !== (operator === "NE");
}

function modelSearch(objects, { parent, filter, orderBy, distinct }) {
  const sole = (object, name) => sortable(name, name === "deep.x" ? object.deep?.x : object[name]);
  const inOrder = ([pathA, a], [pathB, b]) =>
    orderBy.reduce(
      (order, sort) =>
        order || (sort[0] === "-" ? -1 : 1) * compare(...[a, b].map((one) => sole(one, sort.replace("-", "")))),
      0,
    ) || compare(pathA, pathB);
  const found = [...objects]
    .filter(
      ([path, object]) => (parent === "*" || path.startsWith(`/P/${parent}/`)) && (!filter || matches(object, filter)),
    )
    .sort(inOrder);
  return found
    .filter(
      ([, object], at) =>
        !distinct || found.findIndex(([, other]) => sole(other, distinct) === sole(object, distinct)) === at,
    )
    .map(([path]) => path);
}

test("a random search gives the same result indexed, unindexed and from the model", async () => {
  const pathOf = (n) => `/P/${n % 3 ? 1 : 10}/C/${n}`;
  const objects = new Map(fc.sample(anyObject, { seed: 4, numRuns: 60 }).map((object, n) => [pathOf(n), object]));
  const later = fc.sample(anyObject, { seed: 5, numRuns: 30 }).map((object, n) => [pathOf(45 + n), object]);
  const stores = [];
  // Half of the objects are indexed by the definition, and half as they are written, changed and deleted.
  for (const indexed of [true, false]) {
    const store = await newStore();
    await fill(store, { "/P/1": {}, "/P/10": {}, ...Object.fromEntries(objects) });
    const fields = FIELDS.map((name) => ({
      name,
      type: TYPES[name],
      collation: COLLATIONS[name],
      indexed,
      wordsIndexed: indexed && name !== "n",
    }));
    await store.defineCollection({
      collection: "/P/*/C",
      fields,
      indexes: indexed ? [{ fields: ["name", "-n"] }] : [],
    });
    await store.commit({
      writes: [...later.map(([path, object]) => put(path, object, { mode: "WRITE_MODE_REPLACE" })), remove(pathOf(7))],
    });
    stores.push(store);
  }
  for (const [path, object] of later) objects.set(path, object);
  objects.delete(pathOf(7));

  const property = fc.asyncProperty(anySearch, async (search) => {
    const { parent, ...request } = { ...search, collection: `/P/${search.parent}/C` };
    const wanted = modelSearch(objects, search);
    for (const store of stores) expect((await searchAll(store, request)).map(({ path }) => path)).toEqual(wanted);
    expect((await stores[0].search({ ...request, pageSize: 1, count: true })).totalSize).toBe(wanted.length);
  });
  // Each database gets other searches.
  const { SEED = postgresUrl ? 7 : 6, RUNS = 70 } = process.env;
  await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS) });
});
