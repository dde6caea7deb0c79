import { execFileSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startProxy } from "../../../scripts/chaos/proxy.mjs";
import { newFolder, ownServer, refused } from "../../support/plinth.ts";
import { findBinaries, query, startLocal } from "../../support/postgres.mjs";
import { ids } from "../../support/store.ts";
import { atPort, clientProgram, open } from "./support.ts";

const binaries = findBinaries();
const portOf = ({ url }) => Number(new URL(url).port);

async function startNode() {
  const node = await startLocal(binaries, {});
  onTestFinished(() => node.stop());
  return node;
}

async function startStandby(primary) {
  const standby = await startNode();
  const [{ data_directory: folder }] = await query(standby.url, "show data_directory");
  const { uid, gid } = statSync(folder);
  await standby.halt("SIGQUIT");
  rmSync(folder, { recursive: true });
  const copy = ["-d", primary.url, "-D", folder, "--write-recovery-conf", "--checkpoint=fast", "--no-sync"];
  execFileSync(clientProgram(binaries, "pg_basebackup"), copy, { uid, gid, cwd: "/", stdio: "pipe" });
  await standby.resume();
  return standby;
}

/** The proxy stands for the name that a failover moves. Open connections stay where they are. */
async function startCluster() {
  const primary = await startNode();
  const proxy = await startProxy(portOf(primary));
  onTestFinished(() => proxy.close());
  const server = await ownServer({
    PLINTH_DATA_DIR: newFolder(),
    PLINTH_DATABASE_URL: atPort(primary.url, proxy.port),
  });
  const store = server.root.objectStore;
  await Promise.all([
    store.putObject({ path: "/A/1" }),
    ...Array.from({ length: 5 }, () => ids(store, { collection: "/A" })),
  ]);
  const standby = await startStandby(primary);
  return {
    store,
    standby,
    readiness: async () => (await fetch(`${server.httpUrl}/readyz`)).status,
    async demotePrimary() {
      await query(primary.url, "alter system set default_transaction_read_only = on");
      await query(primary.url, "select pg_reload_conf()");
      await expect
        .poll(() => query(primary.url, "show transaction_read_only"))
        .toEqual([{ transaction_read_only: "on" }]);
    },
    moveName: () => proxy.leadTo(portOf(standby)),
    promote: () => query(standby.url, "select pg_promote()"),
  };
}

test.runIf(binaries)("a server is not ready on a read-only node, and follows a failover", async () => {
  const { store, standby, readiness, demotePrimary, moveName, promote } = await startCluster();
  await expect(open(standby.url)).rejects.toThrow(/PLINTH_DATABASE_URL: it is read-only/);
  expect(await readiness()).toBe(200);
  await demotePrimary();
  await expect.poll(readiness).toBe(503);

  moveName();
  await refused(store.putObject({ path: "/A/2" }), "STORAGE_UNAVAILABLE");
  expect(await readiness()).toBe(503);

  await promote();
  await expect.poll(readiness).toBe(200);
  await store.putObject({ path: "/A/3" });
  expect(await ids(store, { collection: "/A" })).toEqual(["1", "3"]);
});

test.runIf(binaries)("with no probe, one refused write moves the whole pool to the new primary", async () => {
  const { store, demotePrimary, moveName, promote } = await startCluster();
  await promote();
  await ids(store, { collection: "/A" });
  moveName();
  await demotePrimary();
  // A background job may meet the read-only node first.
  await store.putObject({ path: "/A/2" }).catch((error) => expect(error.status).toBe("UNAVAILABLE"));
  await store.putObject({ path: "/A/2" });
  const searches = await Promise.all(Array.from({ length: 8 }, () => ids(store, { collection: "/A" })));
  expect(searches).toEqual(Array(8).fill(["1", "2"]));
});
