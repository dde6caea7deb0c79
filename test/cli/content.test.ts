import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { asOf, inMs, PREVIEW, textOf } from "../support/content.ts";

const LATER = asOf(inMs(86_400_000));

test("publish and push --delete must be told what to do with a scheduled version", async () => {
  const { cli, plinth, folder, write } = await newWorkspace({ "f/a.txt": "planned", "f/b.txt": "planned" });
  await cli("content push f");
  await cli("content publish --all --at 12h");
  write("f/a.txt", "correction");
  rmSync(join(folder, "f/b.txt"));
  for (const command of ["content push f --delete", "content publish a"]) {
    expect(await cli(command)).toMatchObject({ code: 1, stderr: expect.stringContaining("--scheduled drop") });
    expect((await cli(`${command} --scheduled drop`)).code).toBe(0);
  }
  expect([await textOf(plinth.content, "a", LATER), await textOf(plinth.content, "b", LATER)]).toEqual([
    "correction",
    undefined,
  ]);
});

test("a pull takes a live item whose withdrawal is scheduled", async () => {
  const { cli, plinth } = await newWorkspace({ "f/a.txt": "offer" });
  await cli("content push f");
  await cli("content publish --all");
  await plinth.content.unpublish({ items: [{ name: "a" }], publishTime: inMs(3_600_000) });
  expect((await cli("content pull f --delete")).stderr).toContain("0 pulled, 1 unchanged");
});

test("an earlier draft is listed, shown, restored and purged", async () => {
  const { cli, plinth } = await newWorkspace({});
  for (const text of ["mine", "theirs"])
    await plinth.content.saveDraft({ name: "a", locale: "de", text, author: text });
  const list = async () => (await cli("content drafts list a --locale de --json")).json;
  const [{ id, author }] = await list();
  expect([author, (await cli(`content drafts show ${id}`)).stdout]).toEqual(["mine", "mine\n"]);
  expect((await cli(`content drafts restore ${id}`)).code).toBe(0);
  expect(await textOf(plinth.content, "a@de", PREVIEW)).toBe("mine");
  expect((await cli("content drafts purge a --locale de")).code).not.toBe(0);
  expect(await list()).toHaveLength(2);
  await cli("content drafts purge a --locale de --yes");
  expect(await list()).toEqual([]);
});
