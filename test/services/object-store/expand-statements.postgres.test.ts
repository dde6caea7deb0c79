import { expect, onTestFinished, test } from "vitest";
import { countingProxy } from "../../support/counting-proxy.mjs";
import { newStorage, ownServer } from "../../support/plinth.ts";
import { fill } from "../../support/store.ts";
import { newBlog } from "./blog.ts";

test("an expansion takes one statement for each level, however many objects and references there are", async () => {
  const storage = await newStorage();
  const proxy = await countingProxy(storage.PLINTH_DATABASE_URL);
  onTestFinished(proxy.close);
  const { address } = await ownServer({ ...storage, PLINTH_DATABASE_URL: proxy.url });
  const store = (await newBlog(address)).objectStore;
  const ids = Array.from({ length: 200 }, (_, n) => String(1000 + n));
  for (const [name, fieldsOf] of Object.entries({
    Teams: () => ({}),
    Tags: () => ({}),
    Authors: (id) => ({ team: id }),
    Posts: (id) => ({ author: id, tags: [id] }),
  }))
    await fill(store, Object.fromEntries(ids.map((id) => [`/${name}/${id}`, fieldsOf(id)])));

  const calls = {
    search: (pageSize, expand) => store.search({ collection: "/Posts", pageSize, expand }),
    batch: (size, expand) => store.batchGetObjects({ paths: ids.slice(0, size).map((id) => `/Posts/${id}`), expand }),
  };
  for (const call of Object.values(calls)) {
    const count = (size, expand, targets) =>
      proxy.count(async () => expect((await call(size, expand)).included).toHaveLength(targets * size));
    const oneLevel = await count(1, ["author"], 1);
    expect(await count(200, ["author", "tags"], 2)).toBe(oneLevel);
    const twoLevels = await count(1, ["author.team"], 2);
    expect(await count(200, ["author.team", "tags"], 3)).toBe(twoLevels);
    // A prepared statement is sent together with one that applies its settings.
    expect([oneLevel, twoLevels]).toEqual([4, 6]);
  }
});
