// The conventions of docs/start/calling.md, as far as the descriptors show them.
import { readFileSync } from "node:fs";
import { ScalarType } from "@bufbuild/protobuf";
import { MethodOptions_IdempotencyLevel as Idempotency } from "@bufbuild/protobuf/wkt";
import { expect, test } from "vitest";
import { readApi } from "../../scripts/reference/api.mjs";

const { services, types, commentOf } = readApi(readFileSync("server/dist/transport/descriptors.binpb"));
const methods = services.flatMap((service) => service.methods);
const fields = types.flatMap((type) => type.fields ?? []);

const typeOf = (field) =>
  (field.proto.proto3Optional ? "optional " : "") +
  ({ list: "repeated ", map: "map to " }[field.fieldKind] ?? "") +
  ((field.message ?? field.enum)?.name ?? ScalarType[field.scalar].toLowerCase());
const namesOf = (things) => things.map(({ parent, name }) => (parent ? `${parent.name}.${name}` : name));
const has = (message, name) => message.fields.some((field) => field.name === name);

/** A field whose name fits the first has a type that fits the second. */
const TYPES = [
  [/^(page_size|size_bytes|max_attempts|http_status)$/, /^uint32$/],
  [/^used_bytes$/, /^uint64$/],
  [/^total_size$/, /^optional uint32$/],
  [/_count$/, /^uint(32|64)$/],
  [/^(count|built_in)$/, /^bool$/],
  [/^(etag|mime_type|prefix|folder|id|url|token)$|_(etag|id|url|token)$/, /^(optional )?string$/],
  [/^chunk$/, /^bytes$/],
  [/^data$/, /^(bytes|Struct)$/],
  [/(?<!^expand)_time$/, /^Timestamp$/],
  [/_for$|^lifetime$/, /^Duration$/],
  [/^error$/, /Error$/],
  [/(^|_)error_message$/, /^string$/],
  [/(^|_)delays?$/, /Duration$/],
  [/^state$/, /State$/],
  [/^status$/, /Status$/],
  [/^steps$|_steps$/, /^repeated Step$/],
  [/^output$|_output$/, /^ImageOutput$/],
];

test.each(TYPES)("a field named %s has the type %s", (name, type) => {
  const named = fields.filter((field) => name.test(field.name));
  expect(named.length).toBeGreaterThan(0);
  expect(namesOf(named.filter((field) => !type.test(typeOf(field))))).toEqual([]);
});

test("a moment's name ends in _time", () => {
  const others = fields.filter((field) => typeOf(field) === "Timestamp" && !/(^|_)time$/.test(field.name));
  expect(namesOf(others)).toEqual(["ContentView.as_of", "Session.verified_until"]);
});

test("no name uses a word that has another in this API", () => {
  const all = [...methods, ...types, ...fields, ...types.flatMap((type) => type.values ?? [])];
  expect(
    namesOf(
      all.filter(({ name }) => /picture|bundled|colour|content_type|^num_|^retries$|_ms$|^page_count$/i.test(name)),
    ),
  ).toEqual([]);
});

test("no field is a keyword of Python, which could then not name it", () => {
  const keywords = `and as assert async await break class continue def del elif else except finally for from global if
    import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/);
  expect(namesOf(fields.filter(({ name }) => keywords.includes(name)))).toEqual([]);
});

test("every list pages, and says its default size", () => {
  const lists = methods.filter(({ name, input }) => /^List[A-Z]/.test(name) || has(input, "page_token"));
  const pages = ({ input, output }) =>
    has(input, "page_size") &&
    has(input, "page_token") &&
    has(output, "next_page_token") &&
    /Default 100/.test(commentOf(input.field.pageSize));
  expect(namesOf(lists)).toContain("ObjectStore.Search");
  expect(namesOf(lists.filter((method) => !pages(method)))).toEqual([]);
});

test("what gets or lists is marked as only reading, and nothing that deletes is marked as safe to repeat", () => {
  const unlike = (name, level) => methods.filter((method) => name.test(method.name) && method.idempotency !== level);
  expect(namesOf(unlike(/^(Get|BatchGet|List)[A-Z]/, Idempotency.NO_SIDE_EFFECTS))).toEqual([]);
  expect(namesOf(unlike(/^Delete/, Idempotency.IDEMPOTENCY_UNKNOWN))).toEqual([]);
});

test("every service and call has a comment", () => {
  expect(namesOf([...services, ...methods].filter((one) => !commentOf(one)))).toEqual([]);
});

test("a comment tells of each number, enum, span and time that a request can hold", () => {
  const sent = new Set(methods.map(({ input }) => input));
  for (const message of sent)
    for (const field of message.fields) if (types.includes(field.message)) sent.add(field.message);
  const needsOne = (field) => field.enum || /(int\d\d|double|Duration|Timestamp)$/.test(typeOf(field));
  // One comment may be for a pair of fields, or for all of a message's.
  const isTold = (field, at, all) =>
    [field, all[at - 1], field.oneof, field.parent].some((one) => one && commentOf(one));
  const untold = [...sent].flatMap((message) =>
    message.fields.filter((...args) => needsOne(args[0]) && !isTold(...args)),
  );
  expect(namesOf(untold)).toEqual([]);
});
