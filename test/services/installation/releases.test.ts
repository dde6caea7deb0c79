// Each folder of releases/ is data that a release wrote, by `npm run fixture`. Every later release must open it.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliDecompressSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { VERSION } from "../../../server/dist/api/version.js";
import { Keyring } from "../../../server/dist/platform/secrets/keyring.js";
import { advanceOf, noto, subsetOf } from "../../support/fonts.ts";
import { client, newFolder, ownServer, postgresUrl, ROOT_KEY, refused } from "../../support/plinth.ts";
import { SECRET } from "../../support/server-process.mjs";
import { expectSample } from "./read-back.ts";
import { fileWith, jsonFrame, newTarget, restoreInto, serveWithMail, tableFrames } from "./support.ts";

const RELEASES = fileURLToPath(new URL("releases", import.meta.url));

async function expectFontExtends(site, { advance }) {
  const register = (data) => site.textLayout.registerFont({ data, family: "Sample" });
  await refused(register(Buffer.concat([noto("Sans Hebrew"), Buffer.alloc(4)])), "WOULD_LOSE_DATA");
  await register(subsetOf(noto("Sans Mono"), " жук"));
  expect(await advanceOf(site, { font: "Sample" }, "жук")).toBe(180);
  expect(await advanceOf(site, { font: "Sample" }, "שלום")).toBeCloseTo(advance, 0);
}

test("this release has stored its data", () => {
  expect(readdirSync(RELEASES), "run npm run fixture").toContain(VERSION);
});

describe.each(readdirSync(RELEASES))("what %s stored", (release) => {
  const pathOf = (name) => join(RELEASES, release, name);
  const given = JSON.parse(readFileSync(pathOf("given.json"), "utf8"));

  test("as a backup is restored, and read back", async () => {
    const target = await newTarget();
    await restoreInto(target, pathOf("backup.plinth"));
    const { server, smtp } = await serveWithMail(target);
    await expectSample(server, given, smtp);
    await expectFontExtends(client({ address: server.address, key: given.key }), given);
  });

  test.skipIf(postgresUrl)("as a data folder is served, and read back", async () => {
    const folder = newFolder();
    execFileSync("tar", ["-xf", "-", "-C", folder], {
      input: brotliDecompressSync(readFileSync(pathOf("data.tar.br"))),
    });
    const { server, smtp } = await serveWithMail({ PLINTH_DATA_DIR: folder });
    await expectSample(server, given, smtp);
  });
});

test("a backup of an older schema is migrated once it is loaded", async () => {
  const { fingerprint } = new Keyring(SECRET).sealing;
  const time = "2020-01-02 03:04:05+00";
  const about = { release: "0.0.1", time: "2020-01-02T03:04:05Z", secrets: [SECRET], rootKey: ROOT_KEY };
  // Schema 9 has no mail and no quotas, and keeps the fingerprint elsewhere.
  const file = await fileWith([
    jsonFrame("M", { ...about, schema: 9, fingerprints: [fingerprint], sequences: { sites_id_seq: "7" } }),
    ...tableFrames("installation", ["only_row", "secret_fingerprint"], [["true", fingerprint]]),
    ...tableFrames("sites", ["id", "name", "config", "create_time"], [["7", "old", '{"a": 1}', time]]),
    ...tableFrames(
      "templates",
      ["site_id", "path", "text", "escaping", "syntax", "size", "etag", "update_time"],
      [["7", "/a", "Hello", "auto", "xao", "5", "x", time]],
    ),
    jsonFrame("E", { rows: 3, files: 0, fileBytes: 0, lostFiles: 0, snapshotMs: 0 }),
  ]);
  const target = await newTarget();
  await restoreInto(target, file);
  const { address } = await ownServer(target);
  const { site } = await client({ address, site: "old" }).sites.getSite({});
  expect(site).toMatchObject({ config: { a: 1 }, createTime: new Date(about.time), storage: { templateBytes: 107 } });
});
