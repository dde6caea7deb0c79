// Random nested schemas, with objects that are built to fit them and then damaged in known places.
import fc from "fast-check";
import { expect, test } from "vitest";
import { newStore, searchAll } from "../../support/store.ts";

const RUNS = { seed: 27, numRuns: Number(process.env.RUNS ?? 40) };
const LEAVES = { TEXT: "a", INTEGER: 1, BOOLEAN: false, SLUG: "a-b", DATE: "2030-01-31", URL: "https://example.com" };

const schemaOf = (depth) =>
  fc.uniqueArray(
    fc.record({
      name: fc.constantFrom("a", "b", "c", "constructor"),
      leaf: fc.constantFrom(...Object.keys(LEAVES)),
      list: fc.boolean(),
      required: fc.boolean(),
      isRenamed: fc.boolean(),
      members: depth ? fc.option(schemaOf(depth - 1), { freq: 2 }) : fc.constant(null),
    }),
    { minLength: 1, maxLength: 3, selector: ({ name }) => name },
  );

const newName = ({ name, isRenamed }) => (isRenamed ? `${name}2` : name);

const declare = (schema, renames = false) =>
  schema.map((one) => ({
    name: renames ? newName(one) : one.name,
    renamedFrom: renames && one.isRenamed ? one.name : "",
    type: `FIELD_TYPE_${one.members ? "OBJECT" : one.leaf}`,
    list: one.list,
    required: one.required,
    fields: declare(one.members ?? [], renames),
  }));

/** Builds an object, the same under its new names, and its faults. `roll(n)` gives 0 to n - 1. */
function build(schema, roll, isDamaged, path = "fields", faults = []) {
  const [fields, moved] = [{}, {}];
  const damages = () => isDamaged && roll(10) === 0;
  const fault = (at, reason, value) => faults.push(`${at} ${reason}`) && { fields: value };
  for (const one of schema) {
    const at = `${path}.${one.name}`;
    const element = (where) => {
      if (damages()) return fault(where, "TYPE", 0.5);
      return one.members
        ? build(one.members, roll, isDamaged, where, faults)
        : { fields: LEAVES[one.leaf], moved: LEAVES[one.leaf] };
    };
    if (one.required ? damages() && fault(at, "REQUIRED") : roll(4) === 0) continue;
    const values = one.list ? Array.from({ length: roll(3) }, (_, index) => element(`${at}[${index}]`)) : [element(at)];
    const part = (key) => (one.list ? values.map((value) => value[key]) : values[0][key]);
    [fields[one.name], moved[newName(one)]] = [part("fields"), part("moved")];
  }
  if (damages()) fields.extra = fault(`${path}.extra`, "UNDECLARED", 1).fields;
  return { fields, moved, faults };
}

const rolls = fc.infiniteStream(fc.noBias(fc.nat(59))).map((stream) => (n) => stream.next().value % n);

test("a write reports exactly its faults, and a rename moves exactly the values", async () => {
  const store = await newStore();
  let [runs, refusals] = [0, 0];
  const property = fc.asyncProperty(schemaOf(2), rolls, async (schema, roll) => {
    const collection = `/C${runs++}`;
    await store.defineCollection({ collection, fields: declare(schema), strict: true });
    const expected = [];
    for (let id = 0; id < 5; id++) {
      const { fields, moved, faults } = build(schema, roll, id > 0);
      const violations = await store.putObject({ path: `${collection}/${id}`, fields }).then(
        () => [],
        (error) => error.violations,
      );
      expect(violations.map(({ field, reason }) => `${field} ${reason}`).sort()).toEqual(faults.sort());
      if (faults.length) refusals++;
      else expected.push(moved);
    }
    for (let again = 0; again < 2; again++) {
      await store.defineCollection({ collection, fields: declare(schema, true), strict: true });
      expect((await searchAll(store, { collection })).map(({ fields }) => JSON.parse(JSON.stringify(fields)))).toEqual(
        expected,
      );
    }
    await store.deleteDefinition({ collection });
  });
  await fc.assert(property, RUNS);
  expect(refusals).toBeGreaterThan(RUNS.numRuns / 2);
});
