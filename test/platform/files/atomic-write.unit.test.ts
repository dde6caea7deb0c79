import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { writeAtomically } from "../../../server/src/platform/files/atomic-write.ts";

test("a file changes only if the write succeeds and may replace it, and no draft stays", async () => {
  const folder = mkdtempSync(join(tmpdir(), "plinth-atomic-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "note");
  const write = (text, options) => writeAtomically(path, options, (file) => file.writeFile(text));

  await write("first", { replace: false, mode: 0o600, durable: true });
  await expect(write("second", { replace: false })).rejects.toMatchObject({ code: "EEXIST" });
  const failing = (file) => file.writeFile("half").then(() => Promise.reject("cut"));
  await expect(writeAtomically(path, { replace: true }, failing)).rejects.toBe("cut");
  expect([readFileSync(path, "utf8"), statSync(path).mode & 0o777]).toEqual(["first", 0o600]);

  await write("third", { replace: true });
  expect([readFileSync(path, "utf8"), readdirSync(folder)]).toEqual(["third", ["note"]]);
});
