import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Metadata, PlinthError, Status, watchReleases } from "plinth-sdk";
import { describe, expect, test } from "vitest";
import { noisePng } from "../support/delivery.ts";
import { as, endlessTask, raw, transform } from "../support/images.ts";
import { newKey, newSite, refused } from "../support/plinth.ts";
import { fieldsAt, streamOf, take } from "../support/store.ts";
import { clientOver, TRANSPORTS } from "../support/transports.ts";
import { startRelay } from "./relay.ts";

describe.each(TRANSPORTS)("over %s", (transport) => {
  const client = (options = {}) => clientOver(transport, options);

  test("a failure is a PlinthError with its status, reason, particulars and request id", async () => {
    const error = await client()
      .sites.deleteSite({ name: "nowhere" })
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PlinthError);
    expect(error).toMatchObject({
      message: 'site "nowhere" does not exist',
      code: Status.NOT_FOUND,
      status: "NOT_FOUND",
      reason: "ERROR_REASON_NOT_FOUND",
      metadata: { kind: "site", name: "nowhere" },
      requestId: expect.stringMatching(/^[\da-f-]{36}$/),
    });
  });

  test("an image of 30 MB goes in and comes back", async () => {
    const data = randomBytes(4000 * 2500 * 3);
    const image = await transform(client(), raw({ data, width: 4000, height: 2500 }), [], as("RAW"));
    expect(image.data).toBeInstanceOf(Buffer);
    expect(data.equals(image.data)).toBe(true);
  });

  test("close() lets a call under way finish", async () => {
    const closing = client();
    const call = closing.sites.getCaller({});
    closing.close();
    expect((await call).site).toBe("default");
    await expect(closing.sites.getCaller({})).rejects.toThrow("has been closed");
  });

  test("after a lost answer, only a call that is safe to repeat is repeated", async () => {
    const site = await newSite();
    const relay = await startRelay();
    const { objectStore } = client({ address: relay.address, site: site.site, retries: 8 });
    const path = "/Counters/lost";
    const losing = (call) => {
      relay.losesAnswer = path;
      return call();
    };
    const count = async () => (await losing(() => objectStore.getObject({ path }))).object.fields.n;
    await losing(() => objectStore.putObject({ path, increments: { n: 1 }, requestId: "once" }));
    expect([await count(), relay.losesAnswer]).toEqual([1, undefined]);
    await expect(losing(() => objectStore.putObject({ path, increments: { n: 1 } }))).rejects.toMatchObject({
      status: "UNAVAILABLE",
    });
    expect(await count()).toBe(2);

    relay.stop();
    await expect(objectStore.getObject({ path }, { retries: 1 })).rejects.toMatchObject({ status: "UNAVAILABLE" });
    const signal = AbortSignal.timeout(50);
    await expect(objectStore.getObject({ path }, { retries: 1000, signal })).rejects.toMatchObject({
      name: "TimeoutError",
    });
  });

  test("a call that found no server is repeated whatever its method, and a stream from its first message", async () => {
    const site = await newSite();
    const relay = await startRelay();
    const { objectStore, imageCache } = client({ address: relay.address, site: site.site, retries: 8 });
    const increment = (options) => objectStore.putObject({ path: "/Counters/c", increments: { n: 1 } }, options);
    relay.stop();
    await expect(increment({ retries: 0 })).rejects.toMatchObject({ status: "UNAVAILABLE", neverStarted: true });

    let attempts = 0;
    const onTrailer = () => {
      if (++attempts === 7) relay.start();
    };
    async function upload(image, bytes) {
      const starts = Array.from({ length: Math.ceil(image.length / bytes) }, (_, n) => n * bytes);
      const chunks = streamOf(...starts.map((at) => ({ chunk: image.subarray(at, at + bytes) })));
      const { imageId } = await imageCache.uploadImage(chunks, { onTrailer });
      return (await imageCache.getImage({ imageId })).image.sizeBytes;
    }
    const [small, large] = [await noisePng(16), await noisePng(1300)];
    const [, ...sizes] = await Promise.all([increment({ onTrailer }), upload(small, 5), upload(large, 2 ** 17)]);
    expect(attempts).toBeGreaterThan(9);
    expect(sizes).toEqual([small.length, large.length]);
    expect(await fieldsAt(objectStore, "/Counters/c")).toEqual({ n: 1 });
    expect((await imageCache.listImages({})).images).toHaveLength(2);
  });

  test("a call that the server refused before its handler is repeated, and a stream that may have run is not", async () => {
    const site = await newSite();
    const { key } = await newKey(site, ["objects:write"], { rateLimit: { callsPerSecond: 4, burst: 1 } });
    const limited = client({ key, retries: 8 }).objectStore;
    const path = "/Counters/c";
    await Promise.all([1, 2, 3].map(() => limited.putObject({ path, increments: { n: 1 } })));
    expect(await fieldsAt(site.objectStore, path)).toEqual({ n: 3 });

    const relay = await startRelay();
    const { objectStore } = client({ address: relay.address, site: site.site, retries: 8 });
    // The message that says "imported_count: 1".
    relay.losesAnswer = Buffer.from([0, 0, 0, 0, 2, 8, 1]);
    const importing = take(objectStore.import(streamOf({ objects: [{ path: "/Imported/one" }] })));
    await expect(importing).rejects.toMatchObject({ status: "UNAVAILABLE", neverStarted: false });
  });

  test("a call has not 'never started' if an attempt before its last may have run", async () => {
    const site = await newSite();
    const path = "/Counters/lost";
    for (const call of [
      (store, options) => store.putObject({ path, increments: { n: 1 }, requestId: "once" }, options),
      (store, options) => take(store.export({ path: "/Counters" }, options)),
    ]) {
      const relay = await startRelay();
      const { objectStore } = client({ address: relay.address, site: site.site, retries: 1 });
      relay.losesAnswer = path;
      await expect(call(objectStore, { onTrailer: relay.stop })).rejects.toMatchObject({
        message: expect.stringContaining("Nothing listens there"),
        neverStarted: false,
      });
    }
    expect(await fieldsAt(site.objectStore, path)).toEqual({ n: 1 });
  });

  test("a stream is not repeated for a failure of its input, though that be a call that never started", async () => {
    const site = await newSite();
    const failure = new PlinthError(14, "another server is away", { neverStarted: true });
    async function* requests() {
      yield { objects: [{ path: "/Imported/one" }] };
      throw failure;
    }
    const options = { retries: 1000, timeoutMs: 20_000 };
    await expect(take(site.objectStore.import(requests(), options))).rejects.toBe(failure);
  });

  test("a deadline ends a call, and a stream that is given one", async () => {
    const impatient = client({ timeoutMs: 300 });
    await refused(impatient.imageOps.transform(endlessTask), "DEADLINE_EXCEEDED");
    await refused(take(impatient.objectStore.watch({ path: "/Nothing" }, { timeoutMs: 100 })), "DEADLINE_EXCEEDED");
  });

  test("calls are shared among replicas, go on when one is gone, and return to it", async () => {
    const relays = [await startRelay(), await startRelay()];
    const { sites } = client({ address: relays.map(({ address }) => address), retries: 5 });
    const call = () => sites.getCaller({}, { metadata: Metadata({ padding: "x".repeat(5000) }) });
    await expect
      .poll(async () => (await call()) && relays.every(({ sent }) => sent > 20_000), { interval: 1 })
      .toBe(true);
    relays[0].stop();
    for (let count = 0; count < 2; count++) await call();
    for (let count = 0; count < 10; count++) expect((await sites.getCaller({}, { retries: 0 })).site).toBe("default");
    relays[0].sent = 0;
    relays[0].start();
    await expect.poll(async () => (await call()) && relays[0].sent).toBeGreaterThan(5000);
  });

  test("watches resume by themselves, with no gap or repeat", async () => {
    const site = await newSite();
    const relay = await startRelay();
    const remote = client({ address: relay.address, site: site.site });
    const stop = new AbortController();
    const items = site.collection("/Items");
    const changes = remote.collection("/Items").watch({ signal: stop.signal, onStart: () => items.put("a", { n: 1 }) });
    const releases = watchReleases(remote, { after: new Date(0) });
    const publish = async (comment) => {
      await site.content.saveDraft({ name: "a", text: comment });
      await site.content.publish({ items: [{ name: "a" }], comment });
    };
    await publish("first");
    expect([(await changes.next()).value, (await releases.next()).value]).toMatchObject([
      { kind: "created", doc: { fields: { n: 1 } } },
      { comment: "first" },
    ]);

    relay.cut();
    await items.patch("a", { n: 2 });
    await items.child("a", "Parts").put("p", {});
    await items.delete("a", { recursive: true });
    await publish("second");
    const later = [(await changes.next()).value, (await changes.next()).value, ...(await take(releases, 1))];
    expect(later).toMatchObject([{ kind: "updated", id: "a" }, { kind: "deleted", id: "a" }, { comment: "second" }]);
    stop.abort();
    await expect(changes.next()).rejects.toMatchObject({ name: "AbortError" });
  });

  test("a stream takes any number as its deadline, and throws its signal's reason", async () => {
    const { objectStore } = client({ site: (await newSite()).site });
    const watch = (options) => objectStore.watch({ path: "/Nothing" }, options);
    await refused(take(watch({ timeoutMs: 20.5 })), "DEADLINE_EXCEEDED");
    const [stop, reason] = [new AbortController(), new Error("Enough")];
    const changes = watch({ timeoutMs: Number.POSITIVE_INFINITY, signal: stop.signal })[Symbol.asyncIterator]();
    await changes.next();
    stop.abort(reason);
    await expect(changes.next()).rejects.toBe(reason);
  });

  test("an abort ends a call with its signal's reason, and the client goes on", async () => {
    const plinth = client();
    const signal = AbortSignal.timeout(100);
    expect(await plinth.imageOps.transform(endlessTask, { signal }).catch((error) => error)).toBe(signal.reason);
    expect((await plinth.sites.getCaller({})).site).toBe("default");
  });

  test("metadata is sent, and trailers come back, also from a stream", async () => {
    const { site } = await newSite();
    const ids = [];
    const options = {
      metadata: Metadata({ "plinth-site": site, "x-request-id": "mine", "extra-bin": new Uint8Array([0, 255]) }),
      onTrailer: (trailer) => ids.push(trailer.get("x-request-id")),
    };
    const { sites, objectStore } = client();
    expect((await sites.getCaller({}, options)).site).toBe(site);
    await take(objectStore.export({ path: "/" }, options));
    expect(ids).toEqual(["mine", "mine"]);
  });

  test("a refused upload fails with the server's reason, though its input never ends", async () => {
    const { key } = await newKey(await newSite(), ["objects:read"]);
    let isClosed = false;
    async function* endless() {
      try {
        for (;;) yield { chunk: new Uint8Array(2 ** 16) };
      } finally {
        isClosed = true;
      }
    }
    const error = await refused(client({ key }).imageCache.uploadImage(endless()), "SCOPE_MISSING");
    expect(error.neverStarted).toBe(true);
    await expect.poll(() => isClosed).toBe(true);
  });

  test("an upload whose input fails stores nothing, though what was sent is a whole image", async () => {
    const site = await newSite();
    const relay = await startRelay();
    const [chunk, failure] = [await noisePng(64), new Error("The disk has failed")];
    async function* failing() {
      yield { chunk };
      await expect.poll(() => relay.sent).toBeGreaterThan(chunk.length);
      throw failure;
    }
    const { imageCache } = client({ address: relay.address, site: site.site });
    await expect(imageCache.uploadImage(failing())).rejects.toBe(failure);
    await imageCache.uploadImage(streamOf({ chunk: await noisePng(8) }));
    expect((await imageCache.listImages({})).images).toHaveLength(1);
  });

  test("a stream's failure comes after the responses before it, and a wrong message is named", async () => {
    const { objectStore } = client({ site: (await newSite()).site });
    const counts = [];
    const importing = async (...requests) => {
      for await (const { importedCount } of objectStore.import(streamOf(...requests))) counts.push(importedCount);
    };
    await refused(importing({ objects: [{ path: "/A/b" }] }, { objects: [{ path: "no path" }] }), "FIELD_INVALID");
    expect(counts).toEqual([1]);
    await refused(importing({ objects: [{ paht: "/A/c" }] }), "FIELD_INVALID", { field: "objects[0].paht" });
  });

  test("a slow reader gets all of a download, as Buffers", async () => {
    const site = await newSite();
    const image = await noisePng(1000);
    const { imageId } = await site.picture(image).store();
    const chunks = [];
    for await (const { chunk } of client({ site: site.site }).imageCache.downloadImage({ imageId })) {
      if (chunk.length) chunks.push(chunk);
      await sleep(30);
    }
    expect(chunks.every(Buffer.isBuffer)).toBe(true);
    expect(Buffer.concat(chunks).equals(image)).toBe(true);
  });

  test("calls and finished streams share a connection", async () => {
    const relay = await startRelay();
    const { sites, objectStore } = client({ address: relay.address, site: (await newSite()).site });
    for (let round = 0; round < 10; round++) {
      await sites.getCaller({});
      await take(objectStore.export({ path: "/" }));
    }
    // A connection is free only a moment after its response.
    expect(relay.connections).toBeLessThanOrEqual(2);
  });
});
