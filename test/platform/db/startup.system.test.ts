import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { JobScheduler } from "../../../server/dist/platform/queue/scheduler.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { client, newFolder, newKey, newStorage, ownServer } from "../../support/plinth.ts";

async function withDatabase(storage, work) {
  const database = await openDatabase(readSettings(storage), createLog("silent"));
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}

test("the first start makes a private root key and secret, which later starts use", async () => {
  const made = {
    ...(await newStorage()),
    PLINTH_DATA_DIR: join(newFolder(), "new"),
    PLINTH_ROOT_KEY: "",
    PLINTH_SECRET: "",
  };
  const first = await ownServer(made);
  const [keyFile, secretFile] = ["root-key", "secret"].map((name) => join(made.PLINTH_DATA_DIR, name));
  for (const path of [keyFile, secretFile]) expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(first.banner).toContain(keyFile);
  const key = readFileSync(keyFile, "utf8");
  await client({ address: first.address, key }).sites.createSite({ name: "kept" });
  await first.stop();

  // As a Windows editor would save them.
  for (const path of [keyFile, secretFile]) writeFileSync(path, `\uFEFF${readFileSync(path, "utf8").trim()}\r\n`);
  const second = await ownServer(made);
  expect((await client({ address: second.address, key, site: "kept" }).sites.getSite({})).site.name).toBe("kept");
});

test("a server with another secret, or with none, refuses to start", async () => {
  const server = await ownServer();
  await server.stop();
  for (const secret of ["another-secret-0123456789", ""]) {
    await expect(ownServer({ ...server.settings, PLINTH_SECRET: secret })).rejects.toThrow(
      /another secret.*PLINTH_SECRET/,
    );
  }
  expect(existsSync(join(server.settings.PLINTH_DATA_DIR, "secret"))).toBe(false);
});

test("a newer schema is refused only if it is marked as breaking", async () => {
  const storage = await newStorage();
  const record = (version, breaking) =>
    withDatabase(storage, ({ sql }) => sql.insertInto("migrations").values({ version, breaking }).execute());
  await record(9998, false);
  await record(9999, true);
  await expect(ownServer(storage)).rejects.toThrow(/schema 9999.*newer Plinth/);
});

test("a key's secret is not stored", async () => {
  const server = await ownServer();
  const { key, id } = await newKey(server.root, ["*"]);
  await server.stop();
  const rows = await withDatabase(server.settings, ({ sql }) => sql.selectFrom("api_keys").selectAll().execute());
  expect(rows).toMatchObject([{ id, number: 1, digest: expect.any(Buffer) }]);
  expect(JSON.stringify(rows) + rows[0].digest.toString("hex")).not.toContain(key.slice(-32));
});

test("a failed transaction leaves nothing, and the connection serves on", async () => {
  await withDatabase(await newStorage(), async (database) => {
    const insert = (sql, name) => sql.insertInto("sites").values({ name, config: "{}" }).execute();
    const failing = database.transaction(async (tx) => {
      await insert(tx, "half");
      await insert(tx, "default");
    });
    await expect(failing).rejects.toMatchObject({ code: "23505" });
    expect(await database.sql.selectFrom("sites").select("name").execute()).toEqual([{ name: "default" }]);
    if (!database.isEmbedded) return;
    await expect(database.transaction(() => insert(database.sql, "stuck"))).rejects.toThrow(/second connection/);
  });
});

test("a repeated job that loses the database leaves no rejection unhandled", async () => {
  const database = await openDatabase(readSettings(await newStorage()), createLog("silent"));
  const jobs = new JobScheduler(database, createLog("silent"));
  let isClosed = false;
  jobs.repeat("closing", 1, async () => {
    await database.close();
    isClosed = true;
  });
  jobs.start();
  await expect.poll(() => isClosed).toBe(true);
  await jobs.stop();
});
