import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { noto, subsetOf } from "../support/fonts.ts";

const SERIF = noto("Serif");

test("fonts add registers a web font's files, which list shows and delete removes", async () => {
  const { cli } = await newWorkspace({
    "web/metadata.json": JSON.stringify({ id: "web", family: "Web Serif" }),
    "web/files/web-latin.ttf": subsetOf(SERIF, " abc"),
    "web/files/web-greek.ttf": subsetOf(SERIF, " αβγ"),
    "web/files/other.ttf": subsetOf(SERIF, " abc", 2),
    "notes.txt": "not a font",
  });
  const added = await cli("fonts add web/files/web-latin.ttf notes.txt web/files/web-greek.ttf web/files/other.ttf");
  expect([added.code, added.stdout.trim().split("\n")]).toEqual([
    1,
    [
      "web/files/web-latin.ttf -> Web Serif 400",
      "web/files/web-greek.ttf -> Web Serif 400",
      "web/files/other.ttf -> Noto Serif 400",
    ],
  ]);
  expect(added.stderr).toMatch(/notes.txt.*not a TTF/);
  expect((await cli("fonts list")).stdout).toMatch(/Web Serif +400 .* U\+20,U\+3B1-3B3/);

  const newer = ["fonts", "add", "web/files/other.ttf", "--family", "Web Serif"];
  expect(await cli(newer)).toMatchObject({ code: 1, stderr: expect.stringContaining("Add --replace") });
  const [{ etag }] = (await cli([...newer, "--replace", "--json"])).json;
  expect((await cli([...newer, "--weight", "700", "--italic"])).stdout).toContain("Web Serif 700 italic");
  const remove = (...flags) => cli(["fonts", "delete", "Web Serif", ...flags]);
  expect((await remove("--etag", etag, "--no-italic")).stdout).toBe("Deleted 1 file of Web Serif.\n");
  expect((await remove()).stdout).toBe("Deleted 2 files of Web Serif.\n");
  expect((await remove()).code).toBe(5);
});
