import { describe, expect, test } from "vitest";
import { client, newSite, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, ids, outcomes, put, take, where } from "../../support/store.ts";

/** Declares the tests of writers that race. They take turns among the `addresses`, which are read as each test starts. */
export function testRaces(addresses) {
  async function replicas() {
    const { site } = await newSite(addresses[0]);
    const stores = addresses.map((address) => client({ address, site }).objectStore);
    return { store: stores[0], on: (index) => stores[index % stores.length] };
  }

  describe("of 50 writers", () => {
    test("on one etag, one wins", async () => {
      const { store, on } = await replicas();
      const { etag } = (await store.putObject({ path: "/A/1" })).object;
      expect(await outcomes(50, (n) => on(n).putObject({ path: "/A/1", fields: { n }, etag }))).toEqual([
        ...Array(49).fill("ETAG_MISMATCH"),
        "OK",
      ]);
    });

    test("of one unique value, one wins", async () => {
      const { store, on } = await replicas();
      await store.defineCollection({ collection: "/A", fields: [{ name: "code", unique: true }] });
      expect(await outcomes(50, (n) => on(n).putObject({ path: `/A/${n}`, fields: { code: "x" } }))).toEqual([
        ...Array(49).fill("ALREADY_EXISTS"),
        "OK",
      ]);
      expect(await ids(store, { collection: "/A" })).toHaveLength(1);
    });

    test("to two counters, in opposite orders, all count and none meets a deadlock", async () => {
      const { store, on } = await replicas();
      const add = (path) => put(path, {}, { increments: { n: 1 } });
      const commit = (n) => on(n).commit({ writes: (n % 4 < 2 ? ["/A/1", "/A/2"] : ["/A/2", "/A/1"]).map(add) });
      expect(await outcomes(50, commit)).toEqual(Array(50).fill("OK"));
      expect([await fieldsAt(store, "/A/1"), await fieldsAt(store, "/A/2")]).toEqual([{ n: 50 }, { n: 50 }]);
    });

    test("a watcher sees each once, in the order of the commits", async () => {
      const { store, on } = await replicas();
      const [{ resumeToken }] = await take(store.watch({ path: "/A" }), 1);
      const watched = take(on(1).watch({ path: "/A", resumeToken }), 51);
      await outcomes(50, (n) => on(n).putObject({ path: "/A/1", increments: { n: 1 } }));
      expect((await watched).slice(1).map(({ change }) => change.object.fields.n)).toEqual(
        Array.from({ length: 50 }, (_, n) => n + 1),
      );
    });
  });

  test("a child written while its parent is deleted never survives as an orphan", async () => {
    const { store, on } = await replicas();
    const seen = new Set();
    for (let round = 0; round < 5; round++) {
      await fill(store, { "/A/1": {} });
      const call = (n) =>
        n === 6 ? on(n).deleteObject({ path: "/A/1", recursive: true }) : on(n).putObject({ path: `/A/1/B/${n}` });
      for (const outcome of await outcomes(20, call)) seen.add(outcome);
      expect(await ids(store, { collection: "/A/*/B" })).toEqual([]);
    }
    expect([...seen].sort()).toEqual(["NOT_FOUND", "OK"]);
  });

  test("a unique field defined while writes go on has a complete index", async () => {
    const { store, on } = await replicas();
    await fill(store, Object.fromEntries(Array.from({ length: 1100 }, (_, code) => [`/A/old${code}`, { code }])));
    const define = () => store.defineCollection({ collection: "/A", fields: [{ name: "code", unique: true }] });
    const call = (n) => (n === 10 ? define() : on(n).putObject({ path: `/A/new${n}`, fields: { code: 2000 + n } }));
    expect(await outcomes(41, call)).toEqual(Array(41).fill("OK"));

    expect(await ids(on(1), { collection: "/A", orderBy: ["code"], pageSize: 1000 })).toHaveLength(1140);
    expect(await ids(on(1), { collection: "/A", filter: where("code >= 2000"), orderBy: ["code"] })).toHaveLength(40);
    for (const code of [0, 1099, 2000, 2011, 2040])
      await refused(on(code).putObject({ path: "/A/copy", fields: { code } }), "ALREADY_EXISTS");
  });
}
