import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { batchLoader, byOrdinal } from "../../../server/dist/platform/db/sql/batch-loader.js";

/** Its queries end when the test says so, with the table as it was at their start. */
function setUp(table = { a: 1, b: 2, c: 3 }) {
  const queries = [];
  const lookUp = batchLoader((keys) => {
    const values = keys.map((key) => table[key]);
    return new Promise((resolve, fail) => queries.push({ keys, end: () => resolve(values), fail }));
  });
  return { table, queries, lookUp, asked: () => queries.map(({ keys }) => keys.join("")) };
}

test("the look-ups of one turn share a query, and each gets its own result", async () => {
  const { queries, lookUp, asked } = setUp();
  const results = Promise.all([..."cxac"].map(lookUp));
  await nextTurn();
  expect(asked()).toEqual(["cxac"]);
  queries[0].end();
  expect(await results).toEqual([3, undefined, 1, 3]);
});

test("a full batch leaves at once", async () => {
  const { lookUp, asked } = setUp();
  for (const key of `${"a".repeat(16)}b`) void lookUp(key);
  expect(asked()).toEqual(["a".repeat(16)]);
  await nextTurn();
  expect(asked()).toEqual(["a".repeat(16), "b"]);
});

test("a failure reaches all who shared the query, and nobody else", async () => {
  const { queries, lookUp } = setUp();
  const outcomes = [];
  for (const key of "ab") lookUp(key).catch(({ message }) => outcomes.push(message));
  await nextTurn();
  const later = lookUp("c");
  queries[0].fail(new Error("gone"));
  await nextTurn();
  expect(outcomes).toEqual(["gone", "gone"]);
  queries[1].end();
  expect(await later).toBe(3);
});

test("a look-up during a query neither waits for it nor gets its stale result", async () => {
  const { table, queries, lookUp, asked } = setUp();
  const before = lookUp("a");
  await nextTurn();
  table.a = 10;
  const after = lookUp("a");
  await nextTurn();
  expect(asked()).toEqual(["a", "a"]);
  queries[1].end();
  expect(await after).toBe(10);
  queries[0].end();
  expect(await before).toBe(1);
});

test("rows are ordered by their ordinals, and keys that found nothing leave gaps", () => {
  const [first, third] = [{ ordinal: 1 }, { ordinal: 3 }];
  expect([...byOrdinal([third, first], 4)]).toEqual([first, undefined, third, undefined]);
});
