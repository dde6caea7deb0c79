import { describe, expect, test } from "vitest";
import { client, newKey, newSite, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, ids, newStore, put, remove, streamOf, take } from "../../support/store.ts";
import { changesSince, present, summary } from "./watching.ts";

describe("Watch", () => {
  test("tells each change beneath a path, deletions of children included", async () => {
    const store = await newStore();
    await fill(store, { "/A/before": {} });
    const tokens = { "/A/1": await present(store, "/A/1"), "/A/*/B": await present(store, "/A/*/B") };
    await store.commit({ writes: [put("/A/1", { n: 1 }), put("/A/10"), put("/A/1/B/1"), put("/A/1", { n: 2 })] });
    await refused(store.commit({ writes: [put("/A/1/B/2"), remove("/A/none")] }), "NOT_FOUND");
    await store.deleteObject({ path: "/A/1", recursive: true });

    const changes = await changesSince(store, "/A/1", tokens["/A/1"], 5);
    expect(changes.map(summary)).toEqual([
      "CREATED /A/1",
      "CREATED /A/1/B/1",
      "UPDATED /A/1",
      "DELETED /A/1/B/1",
      "DELETED /A/1",
    ]);
    expect(changes.map(({ change }) => change.object.fields)).toEqual([{ n: 1 }, {}, { n: 2 }, {}, {}]);
    expect((await changesSince(store, "/A/*/B", tokens["/A/*/B"], 2)).map(summary)).toEqual([
      "CREATED /A/1/B/1",
      "DELETED /A/1/B/1",
    ]);
    await refused(changesSince(store, "/A", tokens["/A/1"], 1), "FIELD_INVALID", { field: "resume_token" });
  });

  test("resumes from any token with no gap or repeat, across large changes and long silences", async () => {
    const store = await newStore();
    let token = await present(store, "/A");
    await fill(store, Object.fromEntries([0, 1, 2].map((n) => [`/A/${n}`, { text: "x".repeat(700_000) }])));
    await fill(store, {
      ...Object.fromEntries(Array.from({ length: 1100 }, (_, n) => [`/Other/${n}`, {}])),
      "/A/3": {},
      "/A/4": {},
    });
    const seen = [];
    for (const count of [3, 1, 1]) {
      seen.push(...(await changesSince(store, "/A", token, count)));
      token = seen.at(-1).resumeToken;
    }
    expect(seen.map(({ change }) => change.object.id)).toEqual(["0", "1", "2", "3", "4"]);
  });

  test("ends when its key is revoked", async () => {
    const site = await newSite();
    const key = await newKey(site, ["objects:read"]);
    const stream = key.objectStore.watch({ path: "/" })[Symbol.asyncIterator]();
    await stream.next();
    await site.sites.revokeApiKey({ id: key.id });
    await refused(stream.next(), "API_KEY_INVALID");
  });
});

describe("Export and Import", () => {
  const exported = async (store, path = "/") => (await take(store.export({ path }))).flatMap(({ objects }) => objects);
  const withoutEtags = (objects) => objects.map(({ etag: _, ...object }) => object);

  test("move a tree with its ids and times, and report progress", async () => {
    const [source, target] = [await newStore(), await newStore()];
    const old = {
      path: "/Old/1",
      fields: { a: [null] },
      createTime: new Date("1969-07-20T20:17:40.250Z"),
      updateTime: new Date("0001-01-01T00:00:00Z"),
    };
    await take(source.import(streamOf({ objects: [old] })));
    await fill(source, {
      "/": { root: true },
      "/A/1": {},
      "/A/1-": {},
      ...Object.fromEntries(Array.from({ length: 1020 }, (_, n) => [`/A/1/B/${n}`, { n }])),
    });

    const responses = await take(source.export({ path: "/" }));
    expect(responses.map(({ exportedCount, totalCount }) => [exportedCount, totalCount])).toEqual([
      [1000, 1024],
      [1024, 1024],
    ]);
    const progress = await take(target.import(streamOf(...responses.map(({ objects }) => ({ objects })))));
    expect(progress.map(({ importedCount }) => importedCount)).toEqual([1000, 1024]);
    expect(withoutEtags(await exported(target))).toEqual(withoutEtags(await exported(source)));
    expect(await exported(target, "/Old")).toMatchObject([old]);
    expect(await take(source.export({ path: "/Empty" }))).toMatchObject([{ objects: [], totalCount: 0 }]);
    await refused(exported(source, "/A/none"), "NOT_FOUND");
  });

  test("a failed import says what was stored and which object failed, and can be run again", async () => {
    const store = await newStore();
    const batch = (mode, ...paths) => ({
      mode: `IMPORT_MODE_${mode}`,
      objects: paths.map((path) => ({ path, fields: { mode } })),
    });
    const progress = [];
    async function run(...batches) {
      for await (const response of store.import(streamOf(...batches))) progress.push(response);
    }
    await refused(
      run(batch("CREATE", "/A/1"), batch("CREATE", "/A/2", "/A/1"), batch("CREATE", "/A/3")),
      "ALREADY_EXISTS",
      { write: "1" },
    );
    expect([progress, await ids(store, { collection: "/A" })]).toEqual([
      [{ importedCount: 1, skippedCount: 0, heldCount: 0 }],
      ["1"],
    ]);

    await run(batch("SKIP", "/A/1", "/A/2"), batch("REPLACE", "/A/2"));
    expect(progress.at(-1)).toEqual({ importedCount: 2, skippedCount: 1, heldCount: 0 });
    expect([await fieldsAt(store, "/A/1"), await fieldsAt(store, "/A/2")]).toEqual([
      { mode: "CREATE" },
      { mode: "REPLACE" },
    ]);
    await refused(run({ objects: [{ path: "/A/4", id: "5" }] }), "FIELD_INVALID", { field: "objects[0].id" });
  });

  test("while an export's reader is stalled other calls go on, and the export stays one snapshot", async () => {
    const site = await newSite();
    const store = site.objectStore;
    for (let n = 0; n < 30; n++) await fill(store, { [`/A/${n}`]: { text: "x".repeat(540_000) } });
    // A connection of its own, which the unread stream fills.
    const reader = client({ site: site.site, channelOptions: { "grpc.use_local_subchannel_pool": 1 } });
    const stream = reader.objectStore.export({ path: "/A" })[Symbol.asyncIterator]();
    const first = (await stream.next()).value;

    await store.commit({ writes: [remove("/A/9"), put("/A/8", { text: "changed" }), put("/A/new")] });
    expect(await fieldsAt(store, "/A/8")).toEqual({ text: "changed" });
    const objects = [first, ...(await take({ [Symbol.asyncIterator]: () => stream }))].flatMap(
      (response) => response.objects,
    );
    expect(objects.map(({ fields }) => fields.text.length)).toEqual(Array(30).fill(540_000));
    expect((await changesSince(store, "/A", first.resumeToken, 3)).map(summary)).toEqual([
      "DELETED /A/9",
      "UPDATED /A/8",
      "CREATED /A/new",
    ]);
  });
});
