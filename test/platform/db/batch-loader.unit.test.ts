import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { batchLoader, byPlace } from "../../../server/dist/platform/db/batch-loader.js";

/** Its queries end when the test says so, with the table as it was at their start. Time stands still. */
function setUp(table = { a: 1, b: 2, c: 3 }) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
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

test("those who ask during a query gather for the next, and so never get a stale result", async () => {
  const { table, queries, lookUp, asked } = setUp();
  const before = lookUp("a");
  await nextTurn();
  table.a = 10;
  const after = [lookUp("a")];
  await nextTurn();
  after.push(lookUp("b"));
  expect(asked()).toEqual(["a"]);
  queries[0].end();
  await nextTurn();
  expect(asked()).toEqual(["a", "ab"]);
  queries[1].end();
  expect(await Promise.all([before, ...after])).toEqual([1, 10, 2]);
  expect(vi.getTimerCount()).toBe(0);
});

test("a slow query does not hold up the next", async () => {
  const { queries, lookUp, asked } = setUp();
  void lookUp("a");
  await nextTurn();
  const next = lookUp("b");
  vi.advanceTimersByTime(2);
  expect(asked()).toEqual(["a", "b"]);
  queries[1].end();
  expect(await next).toBe(2);
});

test("rows go to their places, and keys that found nothing leave gaps", () => {
  expect([...byPlace([{ place: 3 }, { place: 1 }], 4)]).toEqual([{ place: 1 }, undefined, { place: 3 }, undefined]);
});
