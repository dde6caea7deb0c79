import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { define, everything, ref } from "../services/object-store/references.ts";
import { newWorkspace } from "../support/cli.ts";
import { fill } from "../support/store.ts";

const next = ref("next", "/N", "RESTRICT", { required: true });

test("exports and imports a cycle that is larger than a batch, and lists referrers", async () => {
  const [from, to] = [await newWorkspace(), await newWorkspace()];
  const ring = Array.from({ length: 1100 }, (_, n) => [`/N/${n}`, { next: String((n + 1) % 1100) }]);
  const plain = Array.from({ length: 1000 }, (_, n) => [`/A/${n}`, {}]);
  await fill(from.plinth.objectStore, Object.fromEntries([...plain, ...ring]));
  for (const { plinth } of [from, to]) await define(plinth.objectStore, "/N", next);
  await from.cli("objects export / --out all.jsonl");
  const text = readFileSync(join(from.folder, "all.jsonl"), "utf8");
  to.write("all.jsonl", text);
  to.write(
    "cut.jsonl",
    text
      .split("\n")
      .filter((line) => !line.includes('"/N/1"'))
      .join("\n"),
  );

  const { stderr } = await to.cli("objects import cut.jsonl");
  expect(stderr).toMatch(
    /line 1001: fields.next must be the id of an object of "\/N", not "1"\. Stored: lines 1 to 1000 /,
  );
  expect((await to.cli("objects import all.jsonl")).stdout).toBe("Stored 1100 objects. Skipped 1000 already there.\n");
  expect(await everything(to.plinth.objectStore)).toEqual(await everything(from.plinth.objectStore));
  expect((await to.cli("objects referrers /N/1")).stdout).toBe("/N/0  next  (on delete: restrict)\n");
  expect((await to.cli("objects referrers")).code).toBe(2);
});

test("an export says that it lacks passwords, and an import that it lacks images", async () => {
  const { cli, plinth, write } = await newWorkspace();
  await define(plinth.objectStore, "/P", { name: "photo", type: "FIELD_TYPE_IMAGE" });
  await fill(plinth.objectStore, { "/P/a": {}, "/Users/ann": {} });
  expect((await cli("objects export /P")).stderr).toBe("");
  expect((await cli("objects export /")).stderr).toContain("without their passwords, so it is no backup");
  write("p.jsonl", JSON.stringify({ id: "b", photo: "0".repeat(32) }));
  const { stderr } = await cli("objects import p.jsonl /P");
  expect(stderr).toContain("plinth backup --site");
  expect(stderr).not.toContain("Running it again");
});
