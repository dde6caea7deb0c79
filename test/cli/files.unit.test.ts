import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { PlinthError, Status } from "plinth-sdk";
import { expect, onTestFinished, test } from "vitest";
import { storeAll } from "../../server/dist/cli/records/batch-import.js";
import { readDate } from "../../server/dist/cli/records/dates.js";
import { writeOutput } from "../../server/dist/cli/records/output.js";
import { Cli } from "../../server/dist/cli/shell/context.js";
import { fillFile } from "../../server/dist/cli/shell/write-file.js";

function inNewFolder() {
  const cwd = mkdtempSync(join(tmpdir(), "plinth-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const cli = new Cli({ cwd, stdout: new PassThrough(), stderr: new PassThrough() }, () => ({}));
  return { cli, cwd, path: join(cwd, "file") };
}

test("a file that appears while another is being written is not replaced", async () => {
  const { cwd, path } = inNewFolder();
  const writing = fillFile(path, { replace: false }, async (file) => {
    await file.write("mine");
    writeFileSync(path, "theirs");
  });
  await expect(writing).rejects.toThrow("exists, and was not replaced");
  expect([readdirSync(cwd), readFileSync(path, "utf8")]).toEqual([["file"], "theirs"]);
});

test("an export over a private file stays private, and one that fails leaves the file", async () => {
  const { cli, cwd, path } = inNewFolder();
  writeFileSync(path, "old");
  chmodSync(path, 0o600);
  async function* failing() {
    yield "half";
    throw new Error("cut");
  }
  await expect(writeOutput(cli, "file", failing(), true)).rejects.toThrow("cut");
  expect([readdirSync(cwd), readFileSync(path, "utf8")]).toEqual([["file"], "old"]);
  await writeOutput(cli, "file", ["new"], true);
  expect([readFileSync(path, "utf8"), statSync(path).mode & 0o777]).toEqual(["new", 0o600]);
});

test.each([
  ["UNAVAILABLE", [3, 4]],
  ["INVALID_ARGUMENT", undefined],
])("a batch that ends with %s leaves the rows %j in doubt", async (status, inDoubt) => {
  async function* send(batch) {
    if (batch[0].at > 1) throw new PlinthError(Status[status], "no");
    yield { importedCount: batch.length, skippedCount: 0 };
  }
  const rows = [1, 2, 3, 4, 5].map((at) => ({ at }));
  const job = { unit: "row", existing: "skip", maxBatch: { items: 9, bytes: 20 }, sizeOf: () => 10, send };
  const { details } = await storeAll(inNewFolder().cli, rows, job).catch((error) => error);
  expect(details).toMatchObject({ stored: 2, done: [1, 2], inDoubt });
});

test("twelve o'clock is midnight in the morning, and noon after it", () => {
  const clocks = ["12:05 AM", "12:05 PM", "1:05 PM"].map((time) => readDate(`2024-01-31 ${time}`).clock);
  expect(clocks).toEqual(["T00:05:00", "T12:05:00", "T13:05:00"]);
});
