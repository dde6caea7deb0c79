import { getEventListeners } from "node:events";
import { Metadata } from "plinth-sdk";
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
