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

test("releases are listed, cancelled and rolled back, and items are unpublished", async () => {
  const { cli, plinth } = await newWorkspace();
  const publish = async (text, flags = "") => {
    await plinth.content.saveDraft({ name: "a", text });
    return (await cli(`content publish a --json${flags}`)).json[0].id;
  };
  /** Runs a command that must be refused until it has the flag. */
  const needing = async (flag, command) => {
    expect(await cli(command)).toMatchObject({ code: 1, stderr: expect.stringContaining(flag) });
    expect((await cli(`${command} ${flag}`)).code).toBe(0);
  };
  const ids = [await publish("1"), await publish("2"), await publish("3"), await publish("4", " --at 12h")];
  expect((await cli("content releases a --json")).json.map(({ id }) => id)).toEqual(ids.toReversed());
  expect((await cli("content releases")).stdout).toMatch(
    new RegExp(`${ids[3]}.* scheduled .*\n${ids[2]}.* published `),
  );
  await plinth.content.saveDraft({ name: "a", text: "5" });
  await needing("--keep-newer-drafts", `content cancel ${ids[3]}`);
  await needing("--overwrite-later", `content rollback ${ids[1]}`);
  const texts = async () => [await textOf(plinth.content, "a"), await textOf(plinth.content, "a", LATER)];
  expect(await texts()).toEqual(["1", "1"]);
  await cli("content unpublish a --at 12h");
  expect(await texts()).toEqual(["1", undefined]);
  await cli("content unpublish a");
  expect(await texts()).toEqual([undefined, undefined]);
  expect((await cli("content unpublish a --json")).json).toEqual([{ items: [] }]);
  expect((await cli("content unpublish b")).stderr).toContain('"b"');
});
