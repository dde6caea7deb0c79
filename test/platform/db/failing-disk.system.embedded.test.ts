import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { canLimitFiles, limitFiles } from "../../../scripts/chaos/disks.mjs";
import { Supervisor } from "../../../server/dist/platform/db/embedded/supervisor.js";
import { newStorage, ownServer, refused } from "../../support/plinth.ts";

test.runIf(canLimitFiles())("a commit that the disk refuses is UNAVAILABLE, and the database reopens", async () => {
  const server = await ownServer();
  const store = server.root.objectStore;
  const count = () => store.putObject({ path: "/Counters/c", increments: { n: 1 } });
  const logged = (text) => server.log().find(({ msg }) => msg.includes(text))?.err.message;
  await count();

  limitFiles(server.pid, 0);
  await refused(store.export({ path: "/" })[Symbol.asyncIterator]().next(), "STORAGE_UNAVAILABLE");
  await refused(count(), "STORAGE_UNAVAILABLE");
  await refused(store.getObject({ path: "/Counters/c" }), "STORAGE_UNAVAILABLE");
  await expect.poll(() => logged("has stopped")).toContain("could not write");
  await expect.poll(() => logged("cannot be opened yet")).toContain("could not write");

  limitFiles(server.pid, "unlimited");
  await expect.poll(() => store.getObject({ path: "/Counters/c" })).toMatchObject({ object: { fields: { n: 1 } } });
  expect((await count()).object.fields.n).toBe(2);
  expect(await server.stop()).toBe(0);
});

test("a database whose folder has gone is not created again", async () => {
  const folder = join((await newStorage()).PLINTH_DATA_DIR, "database");
  const said = [];
  const log = { info: (text) => said.push(text), error: (_, text) => said.push(text) };
  const supervisor = new Supervisor({ folder, maintenanceSeconds: 3600, timeLimitMs: 30_000, durable: false }, log);
  await supervisor.open();
  onTestFinished(() => supervisor.close());

  renameSync(folder, `${folder}.away`);
  await supervisor.thread.terminate();
  await expect.poll(() => said[1]).toBeDefined();
  expect([said[1], existsSync(folder)]).toEqual([expect.stringContaining("cannot be opened yet"), false]);
});
