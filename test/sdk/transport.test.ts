import { once } from "node:events";
import { createServer, connect as dial } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { Metadata, PlinthError, watchReleases } from "plinth-sdk";
import { expect, onTestFinished, test } from "vitest";
import { hasOpenssl, selfSigned } from "../support/certificates.ts";
import { noisePng } from "../support/delivery.ts";
import { endlessTask } from "../support/images.ts";
import { client, newKey, newSite, refused, sharedAddress } from "../support/plinth.ts";
import { fieldsAt, streamOf, take } from "../support/store.ts";

/** A way to the shared server that can be cut. `losesAnswer` cuts it as the next answer comes back. */
async function startRelay(create = createServer, options = {}) {
  const relay = { isUp: true, losesAnswer: undefined, sent: 0, sockets: new Set() };
  relay.cut = () => {
    for (const socket of relay.sockets) socket.destroy();
  };
  const server = create(options, (near) => {
    if (!relay.isUp) return near.destroy();
    const far = dial(Number(sharedAddress.split(":")[1]), "127.0.0.1");
    for (const [socket, other] of [
      [near, far],
      [far, near],
    ]) {
      relay.sockets.add(socket);
      socket.on("error", () => {}).on("close", () => other.destroy());
    }
    near.on("data", (bytes) => {
      relay.sent += bytes.length;
      far.write(bytes);
    });
    far.on("data", (bytes) => {
      if (!relay.losesAnswer || !bytes.includes(relay.losesAnswer)) return near.write(bytes);
      relay.losesAnswer = undefined;
      relay.cut();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    relay.cut();
  });
  return Object.assign(relay, { port: server.address().port, address: `127.0.0.1:${server.address().port}` });
}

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

  relay.isUp = false;
  relay.cut();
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
  relay.isUp = false;
  await expect(increment({ retries: 0 })).rejects.toMatchObject({ status: "UNAVAILABLE", neverStarted: true });

  let attempts = 0;
  const onTrailer = () => {
    relay.isUp ||= ++attempts > 6;
  };
  async function upload(image, bytes) {
    const starts = Array.from({ length: Math.ceil(image.length / bytes) }, (_, n) => n * bytes);
    const chunks = streamOf(...starts.map((at) => ({ chunk: image.subarray(at, at + bytes) })));
    const { imageId } = await imageCache.uploadImage(chunks, { onTrailer });
    return (await imageCache.getImage({ imageId })).image.sizeBytes;
  }
  const [small, large] = [await noisePng(16), await noisePng(1300)];
  const [, ...sizes] = await Promise.all([increment({ onTrailer }), upload(small, 5), upload(large, 2 ** 17)]);
  expect([attempts, ...sizes]).toEqual([7, small.length, large.length]);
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
    const onTrailer = () => {
      relay.isUp = false;
    };
    await expect(call(objectStore, { onTrailer })).rejects.toMatchObject({
      message: expect.stringContaining("Cannot reach Plinth"),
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

test("calls are shared among replicas, and go on when one is gone", async () => {
  const relays = [await startRelay(), await startRelay()];
  const { sites } = client({ address: relays.map(({ address }) => address), retries: 5 });
  const call = () => sites.getCaller({}, { metadata: Metadata({ padding: "x".repeat(5000) }) });
  await expect
    .poll(async () => (await call()) && relays.every(({ sent }) => sent > 20_000), { interval: 1 })
    .toBe(true);
  relays[0].isUp = false;
  relays[0].cut();
  for (let count = 0; count < 10; count++) expect((await call()).site).toBe("default");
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

test.runIf(hasOpenssl)("TLS checks the proxy's certificate, and shows the client's", async () => {
  const [own, ours] = [selfSigned("DNS:localhost"), selfSigned("IP:127.0.0.1")];
  const { port } = await startRelay(createTlsServer, {
    ...own,
    ca: ours.cert,
    requestCert: true,
    ALPNProtocols: ["h2"],
  });
  const call = (tls) => client({ address: `https://localhost:${port}`, tls }).sites.getCaller({});
  expect((await call({ ca: own.cert, ...ours })).site).toBe("default");
  for (const tls of [undefined, { ca: own.cert }])
    await expect(call(tls)).rejects.toMatchObject({ status: "UNAVAILABLE" });
});

test.runIf(hasOpenssl)("TLS to an IP address needs a certificate for that address", async () => {
  async function callServerNamed(name) {
    const own = selfSigned(name);
    const { address } = await startRelay(createTlsServer, { ...own, ALPNProtocols: ["h2"] });
    return client({ address: `https://${address}`, tls: { ca: own.cert } }).sites.getCaller({});
  }
  expect((await callServerNamed("IP:127.0.0.1")).site).toBe("default");
  for (const name of ["IP:127.0.0.2", "DNS:unnamed.invalid"])
    await expect(callServerNamed(name)).rejects.toThrow("does not match certificate's altnames");
});
