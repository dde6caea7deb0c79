import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startApp } from "../../../server/dist/app.js";
import { readSettings } from "../../../server/dist/config/settings.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { newStorage, ownServer } from "../../support/plinth.ts";
import { treeOf } from "./support.ts";

const storage = await newStorage({ forFile: true });
const folder = storage.PLINTH_DATA_DIR;
const [formatFile, versionFile] = [join(folder, "format"), join(folder, "database", "PG_VERSION")];
const [format, version] = [JSON.parse(readFileSync(formatFile, "utf8")), readFileSync(versionFile, "utf8")];
// A refusal must not even make it.
rmSync(join(folder, "lock"));

function write(formatText, versionText) {
  for (const [path, text] of [
    [formatFile, formatText],
    [versionFile, versionText],
  ]) {
    if (text === undefined) rmSync(path, { force: true });
    else writeFileSync(path, text);
  }
}
const formatWith = (changes) => JSON.stringify({ ...format, release: "7.1.0", ...changes });

test("the folder names its format and the major version of its PostgreSQL", () => {
  expect(format).toMatchObject({ format: 1, postgres: Number(version) });
});

test.each([
  ["a later format", '{"format":2,"release":"7.1.0"}', version, /has format 2.*Run Plinth 7.1.0 or a newer/],
  ["a later schema", formatWith({ schema: 9999 }), version, /has schema 9999.*Run Plinth 7.1.0/],
  ["another PostgreSQL", formatWith({ postgres: 16 }), "16\n", /PostgreSQL 16.*Plinth 7.1.0.*plinth backup/],
  ["another PostgreSQL, and no format", undefined, "16\n", /PostgreSQL 16.*plinth restore/],
  ["a damaged format", "{", version, /"format" that is damaged/],
  ["a lost database", formatWith({}), undefined, /has lost its database/],
])("a folder with %s is refused, untouched", async (_, formatText, versionText, message) => {
  write(formatText, versionText);
  const before = treeOf(folder);
  const addresses = { PLINTH_GRPC_ADDRESS: "127.0.0.1:0", PLINTH_HTTP_ADDRESS: "127.0.0.1:0" };
  const started = startApp(readSettings({ ...storage, ...addresses }), createLog("silent")).then((app) => app.stop());
  await expect(started).rejects.toThrow(message);
  expect(treeOf(folder)).toEqual(before);
});

test("the server prints the refusal, and exits", async () => {
  write(formatWith({ postgres: 99 }), "99\n");
  const before = treeOf(folder);
  const printed = /^Plinth cannot start. The data folder .* Nothing in it has been changed.$/;
  await expect(ownServer(storage)).rejects.toMatchObject({ code: 1, message: expect.stringMatching(printed) });
  expect(treeOf(folder)).toEqual(before);
});
