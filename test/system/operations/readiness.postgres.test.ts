import { once } from "node:events";
import { connect, createServer } from "node:net";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { newStorage, ownServer } from "../../support/plinth.ts";
import { frame, openCall, rawCall } from "../../support/wire.ts";
import { scrape } from "./support.ts";

const [SERVING, NOT_SERVING] = [1, 2];

/** Starts a proxy in front of PostgreSQL. Its `mode` is "open", "silent" or "closed". */
async function startRelay(databaseUrl) {
  const url = new URL(databaseUrl);
  const [host, port] = [url.hostname, Number(url.port)];
  const sockets = new Set();
  let mode = "open";
  function setMode(next) {
    mode = next;
    if (mode !== "silent") for (const socket of sockets) socket.destroy();
  }
  const server = createServer((near) => {
    if (mode === "closed") return void near.destroy();
    const far = connect(port, host);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on("data", (bytes) => mode === "open" && to.write(bytes)).on("error", () => {});
      from.on("close", () => to.destroy());
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    setMode("closed");
  });
  url.host = `127.0.0.1:${server.address().port}`;
  return { url: url.href, setMode };
}

const statusOf = async (url) => (await fetch(url)).status;

test("readiness follows a database that is away or silent, but not a pool that is busy", async () => {
  const storage = await newStorage();
  const relay = await startRelay(storage.PLINTH_DATABASE_URL);
  const server = await ownServer({
    ...storage,
    PLINTH_DATABASE_URL: relay.url,
    PLINTH_DATABASE_CONNECTIONS: "1",
    PLINTH_METRICS_ADDRESS: "127.0.0.1:0",
  });
  const state = async () => ({
    readyz: await statusOf(`${server.httpUrl}/readyz`),
    healthz: await statusOf(`${server.httpUrl}/healthz`),
    grpc: (await rawCall(server, "/grpc.health.v1.Health/Check", "")).body.at(-1),
    metric: (await scrape(server)).plinth_ready,
  });
  const ready = { readyz: 200, healthz: 200, grpc: SERVING, metric: 1 };

  const holder = new pg.Client(storage.PLINTH_DATABASE_URL);
  await holder.connect();
  await holder.query("begin; select from sites for update");
  const blocked = [1, 2, 3, 4].map((count) => server.root.sites.setSiteConfig({ config: { count } }));
  await expect.poll(() => scrape(server)).toMatchObject({ plinth_database_connections_in_use: 1 });
  await expect.poll(async () => (await scrape(server)).plinth_database_waiting).toBeGreaterThanOrEqual(1);
  // Wait until the cached answer has expired.
  await holder.query("select pg_sleep(1.1)");
  expect(await state()).toEqual(ready);
  await holder.end();
  await Promise.all(blocked);

  const watch = openCall(server, "/grpc.health.v1.Health/Watch");
  watch.stream.end(frame(Buffer.alloc(0)));
  const watched = () => watch.chunks.map((chunk) => chunk.at(-1));
  await expect.poll(watched).toEqual([SERVING]);
  for (const mode of ["closed", "silent"]) {
    relay.setMode(mode);
    await expect.poll(() => watched().at(-1)).toBe(NOT_SERVING);
    expect(await state()).toEqual({ readyz: 503, healthz: 200, grpc: NOT_SERVING, metric: 0 });
    relay.setMode("open");
    await expect.poll(state).toEqual(ready);
    await expect.poll(() => watched().at(-1)).toBe(SERVING);
  }
  expect(watched()).toEqual([SERVING, NOT_SERVING, SERVING, NOT_SERVING, SERVING]);
  expect(server.log().filter(({ msg }) => msg.startsWith("not ready"))).toHaveLength(2);
  expect(await server.stop()).toBe(0);
});

test("a server that drains is not ready, and is still alive", async () => {
  const storage = await newStorage();
  const server = await ownServer({ ...storage, PLINTH_METRICS_ADDRESS: "127.0.0.1:0" });
  const holder = new pg.Client(storage.PLINTH_DATABASE_URL);
  await holder.connect();
  await holder.query("begin; select from sites for update");
  const blocked = server.root.sites.setSiteConfig({ config: {} });
  const waiting = "select from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid))";
  await expect.poll(async () => (await holder.query(waiting)).rowCount).toBe(1);

  const exited = server.stop();
  await expect.poll(() => statusOf(new URL("/readyz", server.metricsUrl))).toBe(503);
  expect(await statusOf(new URL("/healthz", server.metricsUrl))).toBe(200);
  await holder.end();
  await blocked;
  expect(await exited).toBe(0);
});
