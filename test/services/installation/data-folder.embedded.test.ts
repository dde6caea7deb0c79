import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { runCli } from "../../support/cli.ts";
import { store, stored } from "../../support/delivery.ts";
import { RED, transform } from "../../support/images.ts";
import { png } from "../../support/mirrors.ts";
import { client, newFolder, newKey, newStorage, ownServer, refused, storedFiles } from "../../support/plinth.ts";
import { newTarget, restoreInto, withSql } from "./support.ts";

/** The files that `git add .` stages in a new repository at this folder. */
function stagedIn(cwd) {
  const git = (...args) => execFileSync("git", args, { cwd, encoding: "utf8" });
  git("init", "--quiet");
  git("add", ".");
  return git("ls-files").split("\n").filter(Boolean);
}

function writeOld(folder, name, text) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  utimesSync(path, 0, 0);
}

test("git stages nothing of a data folder, nor of a restored one, whose backup has no root key", async () => {
  const storage = await newStorage();
  rmSync(join(storage.PLINTH_DATA_DIR, ".gitignore"), { force: true });
  const server = await ownServer({ ...storage, PLINTH_ROOT_KEY: "" });
  const key = readFileSync(join(storage.PLINTH_DATA_DIR, "root-key"), "utf8").trim();
  await store(client({ address: server.address, key }), await png(RED));
  expect.soft(stagedIn(storage.PLINTH_DATA_DIR).slice(0, 5)).toEqual([]);

  const file = join(newFolder(), "backup.plinth");
  const env = { PLINTH_GRPC_ADDRESS: server.address, PLINTH_ROOT_KEY: key, PLINTH_SITE: "gone" };
  expect((await runCli(["backup", file], { env })).stderr).toBe("");
  expect(readFileSync(file).includes(key)).toBe(false);
  const target = await newTarget();
  expect((await restoreInto(target, file)).stderr).toContain("no root key");
  expect(stagedIn(target.PLINTH_DATA_DIR).slice(0, 5)).toEqual([]);
});

test("in a folder with the user's own files, those are neither ignored nor deleted", async () => {
  const storage = await newStorage();
  const folder = storage.PLINTH_DATA_DIR;
  writeOld(folder, ".gitignore", "node_modules\r\n*.log");
  for (const name of ["index.js", "src/secret", "debug.log", "scratch/notes.txt"]) writeOld(folder, name, "mine");
  const server = await ownServer(storage);
  await server.root.imageCache.uploadImage(
    (async function* () {
      yield { chunk: await png(RED) };
    })(),
  );
  await server.stop();
  expect.soft(existsSync(join(folder, "scratch/notes.txt"))).toBe(true);
  const rules = readFileSync(join(folder, ".gitignore"), "utf8");
  await (await ownServer(storage)).stop();
  expect(readFileSync(join(folder, ".gitignore"), "utf8")).toBe(rules);
  expect(stagedIn(folder).slice(0, 5)).toEqual([".gitignore", "index.js", "src/secret"]);
});

test("storing the same bytes again brings back a file that the storage has lost", async () => {
  const { root, settings } = await ownServer();
  const data = await png(RED);
  const first = await store(root, data);
  rmSync(join(settings.PLINTH_DATA_DIR, "blobs", (await storedFiles(settings))[0].key));
  for (const id of [await store(root, data), first]) expect((await transform(root, stored(id))).width).toBe(40);
});

test("keys whose maker was not recorded descend from the keys that their rows name", async () => {
  const before = await ownServer();
  const first = await newKey(before.root, ["*"]);
  const limited = await newKey(first, ["*"], { rateLimit: { callsPerSecond: 100 } });
  const last = await newKey(limited, ["*"]);
  await before.stop();
  await withSql(before.settings, (run) => run("update api_keys set maker_id = null"));
  const { sites } = (await ownServer(before.settings)).root;
  await refused(sites.revokeApiKey({ id: first.id }), "FIELD_INVALID", { key_ids: `${limited.id}, ${last.id}` });
  await refused(sites.revokeApiKey({ id: limited.id }), "FIELD_INVALID", { key_ids: last.id });
});
