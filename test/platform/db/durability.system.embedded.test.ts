import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newFolder, ownServer, uniqueName } from "../../support/plinth.ts";

test("a second server cannot open the same folder", async () => {
  const server = await ownServer();
  await expect(ownServer(server.settings)).rejects.toThrow(/Another Plinth server is using/);
  expect((await server.root.sites.getSite({})).site.name).toBe("default");
});

test("a killed server leaves no lock behind, and loses nothing that it acknowledged", async () => {
  const server = await ownServer();
  const acknowledged = [];
  const writers = Array.from({ length: 4 }, async () => {
    for (;;) acknowledged.push((await server.root.sites.createSite({ name: uniqueName() })).site.name);
  });
  const stopped = Promise.allSettled(writers);
  await expect.poll(() => acknowledged.length).toBeGreaterThan(50);
  await server.stop("SIGKILL");
  await stopped;

  const { root } = await ownServer({ ...server.settings, PLINTH_MAX_PAGE_SIZE: "100000" });
  const { sites } = await root.sites.listSites({ pageSize: 100_000 });
  expect(sites.map(({ name }) => name)).toEqual(expect.arrayContaining(acknowledged));
});

test("a first start that was cut short is begun again", async () => {
  const folder = newFolder();
  mkdirSync(join(folder, "database.new"));
  writeFileSync(join(folder, "database.new", "PG_VERSION"), "19\n");
  const { root } = await ownServer({ PLINTH_DATA_DIR: folder });
  expect((await root.sites.getSite({})).site.name).toBe("default");
});

test("a table that has changed much is vacuumed", async () => {
  const server = await ownServer({ PLINTH_MAINTENANCE_SECONDS: "1" });
  for (let count = 0; count < 60; count++) await server.root.sites.setSiteConfig({ config: { count } });
  await expect.poll(() => server.log().flatMap(({ vacuumed = [] }) => vacuumed)).toContain("sites");
});

test.runIf(spawnSync("strace", ["-o", "/dev/null", "true"]).status === 0)("each commit reaches fsync", async () => {
  const trace = join(newFolder(), "trace");
  const server = await ownServer(
    {},
    { wrapper: ["strace", "-D", "-f", "--seccomp-bpf", "-y", "-e", "trace=fsync", "-o", trace] },
  );
  const syncs = () => readFileSync(trace, "utf8").match(/fsync\(\d+<[^>]*pg_wal\//g)?.length ?? 0;
  const before = syncs();
  for (let count = 0; count < 10; count++) await server.root.sites.createSite({ name: uniqueName() });
  await expect.poll(() => syncs() - before).toBeGreaterThanOrEqual(10);
});
