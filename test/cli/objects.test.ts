import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";

const count = async (cli, collection) => Number((await cli(`objects search ${collection} --count`)).stdout);

test("puts, gets and deletes", async () => {
  const { cli } = await newWorkspace();
  expect((await cli(["objects", "put", "/A/a", '{"x": 1, "y": 2}'])).stdout).toBe("/A/a\n");
  const [{ etag }] = (await cli("objects put /A/a --increment x=-3 --remove y --json")).json;
  expect(JSON.parse((await cli("objects get /A/a")).stdout)).toMatchObject({ etag, fields: { x: -2 } });
  const child = await cli("objects put /A/a/B --file - --json", { stdin: '\ufeff{"n": "é"}' });
  expect(child.json[0]).toMatchObject({ path: expect.stringMatching(/^\/A\/a\/B\/.+/), fields: { n: "é" } });

  expect((await cli("objects put /A/a {} --etag stale")).code).toBe(1);
  expect((await cli("objects put /A/a {} --mode create")).stderr).toContain("already exists");
  expect((await cli("objects put /A/a [1]")).code).toBe(2);
  expect((await cli('objects put /A/a {"n":12345678901234567891}')).stderr).toContain("too large to keep exactly");
  const some = await cli("objects get /A/none /A/a --json");
  expect([some.code, some.json.length]).toEqual([5, 1]);

  expect((await cli("objects delete /A/a")).code).toBe(1);
  expect((await cli(`objects delete /A/a --recursive --etag=${etag}`)).code).toBe(0);
  expect((await cli("objects get /A/a")).code).toBe(5);
});

test("searches, as a table, JSON or CSV", async () => {
  const { cli } = await newWorkspace();
  const rows = Array.from({ length: 120 }, (_, n) => `p${n},${n},${n % 2 ? "odd" : "even"}`);
  await cli("objects import - /P", { stdin: `id,n,kind\n${rows.join("\n")}` });
  const table = await cli("objects search /P");
  expect([table.stdout.trim().split("\n").length, table.stderr]).toEqual([101, expect.stringContaining("first 100")]);
  expect((await cli("objects search /P --json")).json).toHaveLength(120);
  const odd = ["objects", "search", "/P", "kind = :k and n < 9", "--param", "k=odd"];
  const top = await cli([...odd, "--order-by=-n", "--limit", "2", "--fields", "n", "--json"]);
  expect(top.json.map(({ fields }) => fields)).toEqual([{ n: 7 }, { n: 5 }]);
  expect((await cli([...odd, "--count"])).stdout).toBe("4\n");
  expect((await cli([...odd, "--format", "csv"])).stdout).toMatch(/^\ufeff#path,kind,n,.*\r\n\/P\/p1,odd,1,/);
});

test("takes names, types and rules from the definition, and checks all before it stores any", async () => {
  const { cli, plinth } = await newWorkspace();
  await plinth.objectStore.defineCollection({
    collection: "/Shops",
    fields: [
      { name: "zip", type: "FIELD_TYPE_TEXT" },
      { name: "open", type: "FIELD_TYPE_BOOLEAN" },
      { name: "staff", type: "FIELD_TYPE_INTEGER", minValue: 1 },
      { name: "since", type: "FIELD_TYPE_TIME" },
      { name: "tags", type: "FIELD_TYPE_TEXT", list: true },
    ],
  });
  const stdin = 'ID,ZIP,Open,staff,since,tags\n7,80331,yes,3,31.07.2024 12:00,"[""a""]"\n';
  expect((await cli("objects import - /Shops", { stdin })).stderr).toMatch(/row 2.*no time zone.*--time-zone/);
  const run = (more) => cli("objects import - /Shops --time-zone Europe/Berlin", { stdin: stdin + more });
  expect((await run("8,1,no,0,,")).stderr).toContain("row 3: staff must be at least 1, not 0");
  expect((await run("7,1,no,1,,")).stderr).toContain('row 3: "/Shops/7" is in row 2 too');
  expect((await run(",1,no,1,,")).stderr).toContain("row 3: the record has no id");
  expect((await run("8,1\0,no,1,,")).stderr).toContain("row 3: zip holds the character U+0000");
  expect((await cli("objects import - /A/gone/B", { stdin: "{}" })).stderr).toContain('line 1: its parent "/A/gone"');
  expect(await count(cli, "/Shops")).toBe(0);
  await run("");
  const [{ fields }] = (await cli("objects get /Shops/7 --json")).json;
  expect(fields).toEqual({ zip: "80331", open: true, staff: 3, since: "2024-07-31T10:00:00.000Z", tags: ["a"] });
});

test("says which rows a failed import stored, and a second run adds only the rest", async () => {
  const { cli, plinth } = await newWorkspace();
  const fields = [{ name: "code", type: "FIELD_TYPE_TEXT", unique: true }];
  await plinth.objectStore.defineCollection({ collection: "/P", fields });
  await plinth.objectStore.putObject({ path: "/P/old", fields: { code: "taken" } });
  const rows = ["code,name", ...Array(1001).fill(",twin")].join("\n");
  const failed = await cli("objects import - /P --json", { stdin: `${rows}\ntaken,last` });
  const { error } = failed.errors.at(-1);
  expect(error).toMatchObject({ stored: 1000, done: [2, 1001], failedAt: 1003 });
  expect(error.message).toMatch(/^row 1003: .*Stored: rows 2 to 1001 .*Nothing after that/);
  const twice = await cli("objects import - /P", { stdin: "code\nsame\nsame" });
  expect(twice.stderr).toContain("row 3: code must be unique, and row 2 has the same");
  expect([failed.code, await count(cli, "/P")]).toEqual([1, 1001]);
  const again = await cli("objects import - /P --json", { stdin: `${rows}\nfree,last` });
  expect(again.json).toEqual([{ stored: 2, skipped: 1000 }]);
});

test("skips, replaces or refuses what exists, and a dry run stores nothing", async () => {
  const { cli, plinth } = await newWorkspace({ "a.csv": "sku,n\n007,1", "b.csv": "sku,n\n007,2" });
  const run = (more) => cli(`objects import ${more} /P --id-column sku --json`);
  expect((await run("a.csv --dry-run")).json).toEqual([{ path: "/P/007", fields: { sku: "007", n: 1 } }]);
  expect((await run("a.csv")).json).toEqual([{ stored: 1, skipped: 0 }]);
  expect((await run("b.csv --existing skip")).json).toEqual([{ stored: 0, skipped: 1 }]);
  expect((await run("b.csv --existing fail")).stderr).toMatch(/row 2: .*already exists. Nothing was stored/);
  await run("b.csv --existing replace");
  expect((await cli("objects get /P/007 --json")).json[0].fields.n).toBe(2);

  const { secret } = await plinth.sites.createApiKey({ scopes: ["objects:write"] });
  expect((await cli("objects import a.csv /Q", { env: { PLINTH_KEY: secret } })).stdout).toBe("Stored 1 object.\n");
});

test("imports an export under another name, with its children", async () => {
  const { cli } = await newWorkspace();
  for (const path of ["/A/a", "/A/a/B/b"]) await cli(`objects put ${path} {"n":1}`);
  await cli("objects export /A --out new/a.jsonl");
  await cli("objects import new/a.jsonl /Old");
  expect((await cli("objects export /Old")).json.map(({ path }) => path)).toEqual(["/Old/a", "/Old/a/B/b"]);
});

test("a failed export leaves the earlier file, and no other", async () => {
  const { cli, folder } = await newWorkspace({ "out.csv": "earlier" });
  expect((await cli("objects export /A/none --out out.csv --overwrite")).code).toBe(5);
  expect(readdirSync(folder)).toEqual(["out.csv"]);
  expect(readFileSync(join(folder, "out.csv"), "utf8")).toBe("earlier");
});

test("searches by a query, and says how it matched", async () => {
  const { cli, plinth } = await newWorkspace();
  const pots = plinth.collection("/Pots");
  await pots.define({ fields: [{ name: "name", searchWeight: 1 }] });
  await Promise.all([pots.put("a", { name: "Large blue teapot" }), pots.put("b", { name: "Red teapot" })]);
  const search = (...flags) => cli(["objects", "search", "/Pots", ...flags]);
  expect((await search("--query", "teapot", "--json")).json.map(({ path }) => path)).toEqual(["/Pots/b", "/Pots/a"]);
  expect((await search("--query", "teapto")).stderr).toContain('Did you mean "teapot"?');
  expect(await search("--query", "red zebra", "--count")).toMatchObject({
    stdout: "1\n",
    stderr: expect.stringContaining("only some"),
  });
  expect((await search("--query", "red zebra", "--match", "all", "--count")).stdout).toBe("0\n");
  expect((await search("--match", "any")).code).toBe(2);
});
