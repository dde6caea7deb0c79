// The change log and the records of request ids are bounded in bytes.
import { expect, test } from "vitest";
import { client, newSite, ownServer, postgresUrl, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, put, remove, take } from "../../support/store.ts";
import { changesSince, present } from "./watching.ts";

const text = "x".repeat(100_000);
const SETTINGS = {
  PLINTH_MAINTENANCE_SECONDS: "1",
  PLINTH_CHANGE_RETENTION_BYTES: "1000000",
  PLINTH_CHANGE_GRACE_SECONDS: "5",
  // Whole results would pass this with the first patch.
  PLINTH_MAX_REQUEST_RECORD_BYTES: "50000",
};
const patch = (store, at) => store.putObject({ path: "/A/big", increments: { count: 1 }, requestId: `patch ${at}` });
const resumes = (store, resumeToken) =>
  take(store.watch({ path: "/A", resumeToken }), 1).then(
    () => true,
    (error) => (error.reason === "ERROR_REASON_RESUME_TOKEN_EXPIRED" ? false : Promise.reject(error)),
  );

test("patches of a large object stay within the bounds, while a live watch and retries go on working", async () => {
  const writer = await ownServer(SETTINGS);
  const { address } = postgresUrl ? await ownServer(writer.settings) : writer;
  const [store, reader] = [writer.root.objectStore, client({ address }).objectStore];
  const small = (await newSite(address)).objectStore;
  const smallToken = await present(small, "/A");
  await fill(small, { "/A/1": {} });
  await fill(store, { "/A/big": { text, count: 0 } });

  const watching = changesSince(reader, "/A", await present(reader, "/A"), 40);
  const answers = [];
  for (let at = 0; at < 40; at++) {
    answers.push(await patch(store, at));
    expect(await patch(reader, at)).toEqual(answers[at]);
  }
  const seen = await watching;
  expect(seen.map(({ change }) => change.object.fields.count)).toEqual(answers.map((_, at) => at + 1));

  // Nine changes of 100 KB fit.
  await expect.poll(() => resumes(reader, seen[29].resumeToken)).toBe(false);
  expect(await changesSince(reader, "/A", seen[30].resumeToken, 9)).toHaveLength(9);
  expect(await resumes(small, smallToken)).toBe(true);

  expect(await patch(store, 35)).toEqual(answers[35]);
  expect(await patch(store, 0)).toEqual({ object: { ...answers[0].object, fields: {} } });
  expect((await fieldsAt(store, "/A/big")).count).toBe(40);
});

test("once the log is pruned, a retry gets a small result whole, and a large one from the objects that are unchanged", async () => {
  const { root } = await ownServer({ PLINTH_MAINTENANCE_SECONDS: "1", PLINTH_CHANGE_RETENTION_SECONDS: "1" });
  const store = root.objectStore;
  // The watch starts before the writes, as on a busy machine the first change may be pruned before the last is made.
  const watching = changesSince(store, "/A", await present(store, "/A"), 5);
  const counter = { path: "/A/counter", increments: { count: 1 }, requestId: "small" };
  const writes = [put("/A", { text }, { mode: "WRITE_MODE_CREATE" }), put("/A/gone"), remove("/A/gone")];
  const [small, large] = [await store.putObject(counter), await store.commit({ writes, requestId: "large" })];
  expect(await store.commit({ writes, requestId: "large" })).toEqual(large);
  await store.putObject({ ...counter, requestId: "" });
  const last = (await watching)[3];
  await expect.poll(() => resumes(store, last.resumeToken)).toBe(false);

  expect(await store.putObject(counter)).toEqual(small);
  const [made, gone, deletion] = large.objects;
  expect((await store.commit({ writes, requestId: "large" })).objects).toEqual([
    made,
    { ...gone, fields: {} },
    deletion,
  ]);
});

test("a site whose records are at their limit refuses new request ids, and forgets none", async () => {
  const { root, address } = await ownServer({ PLINTH_MAX_REQUEST_RECORD_BYTES: "100" });
  const store = root.objectStore;
  const first = await patch(store, 0);
  await refused(patch(store, 1), "LIMIT_EXCEEDED", { limit: "request_record_bytes" });
  expect(await patch(store, 0)).toEqual(first);
  await store.putObject({ path: "/A/big", increments: { count: 1 } });
  expect(await fieldsAt(store, "/A/big")).toEqual({ count: 2 });
  await patch((await newSite(address)).objectStore, 1);
});
