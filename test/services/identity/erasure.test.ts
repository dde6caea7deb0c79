// A deleted user's values leave the change feed and the stored results of requests.
import { expect, test } from "vitest";
import { withAnn } from "../../support/identity.ts";
import { ownServer, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, put, remove, take } from "../../support/store.ts";

const path = "/Shops/1/Clerks/c";

async function withClerk(address = undefined) {
  const made = await withAnn({}, { address });
  await made.admin.putUserType({ userType: { name: "clerk", collection: "/Shops/1/Clerks" } });
  await fill(made.store, { "/Shops/1": {} });
  const [{ resumeToken }] = await take(made.store.watch({ path: "/" }), 1);
  async function changes() {
    await fill(made.store, { "/End/1": {} });
    const seen = [];
    for await (const { change } of made.store.watch({ path: "/", resumeToken })) {
      if (change?.object.path === "/End/1") return seen;
      if (change) seen.push(change);
    }
  }
  return { ...made, changes };
}

async function expire({ store }) {
  const fields = [{ name: "until", type: "FIELD_TYPE_TIME" }];
  const watching = store.watch({ path })[Symbol.asyncIterator]();
  await watching.next();
  await store.defineCollection({ collection: "/Shops/1/Clerks", fields, expiryField: "until" });
  await store.putObject({ path, fields: { until: "2020-01-01T00:00:00Z" } });
  while ((await watching.next()).value.change?.kind !== "CHANGE_KIND_DELETED");
  await watching.return();
}

test.each([
  ["DeleteUser", ({ admin }) => admin.deleteUser({ userType: "clerk", userId: "c", recursive: true })],
  ["DeleteObject", ({ store }) => store.deleteObject({ path, recursive: true })],
  ["a parent's deletion", ({ store }) => store.commit({ writes: [remove("/Shops/1", { recursive: true })] })],
  ["expiry", expire],
])("%s erases the user's earlier values, and a retry still writes nothing", async (way, deleteUser) => {
  const server = way === "expiry" ? await ownServer({ PLINTH_MAINTENANCE_SECONDS: "1" }) : undefined;
  const made = await withClerk(server?.address);
  const { store, changes } = made;
  const writes = [
    put(path, { email: "private@example.com" }),
    put(`${path}/Notes/kept`, { text: "private" }),
    put(`${path}/Notes/dropped`, { text: "private" }),
    put("/Counters/1", {}, { increments: { count: 1 } }),
  ];
  const first = await store.commit({ writes, requestId: "once" });
  await store.deleteObject({ path: `${path}/Notes/dropped` });
  await deleteUser(made);

  const again = await store.commit({ writes, requestId: "once" });
  expect(again.objects).toEqual(first.objects.map((object, at) => (at < 3 ? { ...object, fields: {} } : object)));
  expect(await fieldsAt(store, "/Counters/1")).toEqual({ count: 1 });
  await refused(store.getObject({ path }), "NOT_FOUND");
  const seen = await changes();
  expect(JSON.stringify(seen)).not.toContain("private");
  expect(seen[0].object).toEqual(first.objects[3]);
  expect(seen.filter(({ object }) => object.path === path)).toMatchObject([{ kind: "CHANGE_KIND_DELETED" }]);
});

test("a commit that deletes a user it wrote keeps only what came after, and other users keep their changes", async () => {
  const { store, changes } = await withClerk();
  const writes = [put(`${path}2`, { v: "other" }), put(path, { v: "private" }), remove(path), put(path, { v: "new" })];
  await store.commit({ writes, requestId: "once" });
  const { objects } = await store.commit({ writes, requestId: "once" });
  expect(objects.map(({ fields }) => fields?.v)).toEqual(["other", undefined, undefined, "new"]);
  expect((await changes()).map(({ object }) => object.fields?.v)).toEqual(["other", undefined, "new"]);
});
