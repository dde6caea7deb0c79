import { getEventListeners } from "node:events";
import { connect, contentView, Metadata, watchReleases } from "plinth-sdk";
import { expect, test } from "vitest";
import { client, newSite, refused } from "../support/plinth.ts";

const root = client();

test("a call's metadata is sent with the key, is left as it was, and does not reach the next call", async () => {
  const { site } = await newSite();
  const metadata = Metadata({ "plinth-site": site, "trace-bin": Uint8Array.of(1), authorization: "Bearer other" });
  expect((await root.sites.getCaller({}, { metadata })).site).toBe(site);
  expect(metadata.get("authorization")).toBe("Bearer other");
  expect((await root.sites.getCaller({})).site).toBe("default");
});

test("headers and trailers are reported before a call settles, whether or not it fails", async () => {
  const seen = [];
  const options = {
    metadata: Metadata({ "x-request-id": "mine" }),
    onHeader: (header) => seen.push(header.get("content-type")),
    onTrailer: (trailer) => seen.push(trailer.get("x-request-id")),
  };
  await root.sites.getCaller({}, options);
  expect(seen.splice(0)).toEqual(["application/grpc+proto", "mine"]);
  await refused(root.sites.deleteSite({ name: "nowhere" }, options), "NOT_FOUND");
  expect(seen).toEqual(["mine"]);
});

test("an abort rejects with its reason, before a call and during it", async () => {
  const reason = new Error("no longer wanted");
  await expect(root.sites.getCaller({}, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  const controller = new AbortController();
  const call = root.sites.getCaller({}, { signal: controller.signal });
  controller.abort(reason);
  await expect(call).rejects.toBe(reason);
});

test("a signal that outlives its calls keeps no listener of theirs", async () => {
  const { signal } = new AbortController();
  await root.sites.getCaller({}, { signal });
  await refused(root.sites.deleteSite({ name: "nowhere" }, { signal }), "NOT_FOUND");
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

const plinth = await newSite();
const notes = plinth.collection("/Notes");
const blank = plinth.picture({ blank: { width: 2, height: 2 } });
const visit = () => plinth.visit("");

test("a misspelt etag writes nothing", async () => {
  const { etag: eTag } = await notes.put("a", { text: "first" });
  await notes.put("a", { text: "second" });
  await refused(notes.put("a", { text: "third" }, { eTag }), "FIELD_INVALID", { field: "eTag" });
  await refused(notes.patch("a", { text: "third" }, { eTag }), "FIELD_INVALID", { field: "eTag" });
  await refused(notes.delete("a", { eTag }), "FIELD_INVALID", { field: "eTag" });
  await refused(notes.put("a", { text: "third" }, eTag), "FIELD_INVALID");
  expect((await notes.get("a")).fields).toEqual({ text: "second" });
});

test.each([
  ["connect", (typo) => connect({ key: "any", ...typo })],
  ["connect's tls", (typo) => connect({ key: "any", tls: typo })],
  ["a unary call", (typo) => plinth.sites.getCaller({}, typo)],
  ["a stream", (typo) => plinth.objectStore.export({ path: "/" }, typo).next()],
  ["collection", (typo) => plinth.collection("/Notes", typo)],
  ["create", (typo) => notes.create({}, typo)],
  ["update", (typo) => notes.update("a", (fields) => fields, typo)],
  ["page", (typo) => notes.page(typo)],
  ["watch", (typo) => notes.watch({ ...typo, signal: AbortSignal.timeout(5000) }).next()],
  ["texts", (typo) => plinth.texts(["a"], typo)],
  ["contentView", (typo) => contentView(typo)],
  ["watchReleases", (typo) => watchReleases(plinth, { ...typo, signal: AbortSignal.timeout(5000) }).next()],
  ["visit", (typo) => plinth.visit("", typo)],
  ["logout", async (typo) => (await visit()).logout(typo)],
  ["loggedInWithin", async (typo) => (await visit()).loggedInWithin({ minutes: 1, ...typo })],
  ["read", (typo) => blank.read(typo).toBuffer()],
  ["a blank image", (typo) => plinth.picture({ blank: { width: 2, height: 2, ...typo } }).toBuffer()],
  ["a path", (typo) => plinth.picture({ path: "photo.jpg", ...typo })],
  ["toUrl", (typo) => blank.toUrl(typo)],
])("%s refuses an option that it does not know", async (_, use) => {
  const error = await refused((async () => use({ misspelt: true }))(), "FIELD_INVALID");
  expect(error.message).toContain("misspelt");
});
