import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { compile } from "../support/tsc.ts";

const FILE = "plinth.config.json";
const field = (name, type, more = {}) => ({ name, type: `FIELD_TYPE_${type}`, ...more });
const BLOG = {
  userTypes: [],
  definitions: [{ collection: "/Teas", fields: [field("name", "TEXT")] }],
  contentTypes: [
    {
      prefix: "articles/",
      fields: [
        field("title", "TEXT", { required: true, searchWeight: 1 }),
        field("rank", "INTEGER", { required: true }),
        field("author", "TEXT", { references: "authors/" }),
        field("tea", "TEXT", { references: "/Teas" }),
      ],
      indexes: [{ fields: ["rank", "title"] }],
      strict: true,
    },
    { prefix: "authors/", fields: [field("name", "TEXT"), field("best", "TEXT", { references: "articles/" })] },
  ],
  contentSettings: { fallbackLocales: ["en"] },
  config: {},
};

/** A workspace with the blog's file, which `edit` changes. */
async function blog({ applied = true } = {}) {
  const space = await newWorkspace({ [FILE]: JSON.stringify(BLOG, null, 2) });
  if (applied) expect(await space.cli("config apply")).toMatchObject({ code: 0, stderr: "" });
  const edit = (change) => {
    const copy = structuredClone(BLOG);
    change(copy);
    space.write(FILE, JSON.stringify(copy, null, 2));
  };
  const push = (files) => {
    for (const [name, data] of Object.entries(files))
      space.write(`content/${name}`, typeof data === "string" || Buffer.isBuffer(data) ? data : JSON.stringify(data));
    return space.cli("content push content");
  };
  return { ...space, edit, push };
}

const ENTRIES = {
  "articles/green.json": { title: "Green tea", rank: 2, author: "ann" },
  "articles/green@de.json": { title: "Grüner Tee", rank: 2 },
  "articles/2040/black@en.json": { title: "=Black tea", rank: 1, tea: "assam" },
  "authors/ann.json": { name: "Ann", best: "green" },
};

async function publishedBlog() {
  const space = await blog();
  await space.plinth.objectStore.putObject({ path: "/Teas/assam", fields: { name: "Assam" } });
  expect((await space.push(ENTRIES)).code).toBe(0);
  expect(await space.cli("content publish --all")).toMatchObject({ code: 0, stderr: "" });
  return space;
}

test("types that refer to each other are applied, pulled as they were written, and deleted together", async () => {
  const { cli, edit, plinth } = await publishedBlog();
  expect((await cli("config diff")).code).toBe(0);
  expect(JSON.parse((await cli("config pull -")).stdout)).toEqual(BLOG);
  edit((file) => Object.assign(file, { contentTypes: [], contentSettings: {} }));
  expect((await cli("config apply")).stderr).toMatch(/drops .*fallbackLocales\["en"\].*the content type articles\//);
  expect(await cli("config apply --drop")).toMatchObject({ code: 0, stderr: "" });
  expect((await plinth.content.listContentTypes({})).types).toEqual([]);
  expect((await plinth.content.getContent({ name: "authors/ann" })).version.text).toContain("Ann");
});

test("types are applied to items that were imported before them", async () => {
  const [{ plinth: source }, { cli, plinth }] = [await publishedBlog(), await blog({ applied: false })];
  await plinth.objectStore.putObject({ path: "/Teas/assam", fields: {} });
  await plinth.content.importContent(source.content.exportContent({}));
  expect(await cli("config apply")).toMatchObject({ code: 0, stderr: "" });
  expect((await cli("content search articles/ --count")).stdout).toBe("2\n");
  expect((await cli("config diff")).code).toBe(0);
});

test("a type is not deleted while another refers to it", async () => {
  const { cli, edit } = await blog();
  edit((file) => file.contentTypes.pop());
  expect((await cli("config apply --drop")).stderr).toContain('the content type "articles/" refers to it');
});

test("a renamed field keeps its values and its index, and a locale's case is no difference", async () => {
  const { cli, edit } = await publishedBlog();
  edit(({ contentTypes: [articles], contentSettings }) => {
    Object.assign(articles.fields[0], { name: "headline", renamedFrom: "title" });
    articles.indexes[0].fields[1] = "headline";
    contentSettings.fallbackLocales = ["EN"];
  });
  expect(await cli("config apply")).toMatchObject({ code: 0, stdout: expect.stringContaining("Applied 1 step ") });
  expect((await cli("content search articles/green --json")).json[0].fields.headline).toBe("Green tea");
});

test.each([
  ["a prefix that is a path", (file) => (file.contentTypes[1].prefix = "/authors"), /line \d+: .*prefix/],
  ["prefixes that overlap", (file) => file.contentTypes.push({ prefix: "authors/old/" }), /line \d+: .*authors\//],
  ["a rule that cannot apply", (file) => (file.contentTypes[0].fields[1].maxLength = 3), /line \d+: .*max_length/],
  ["a key of a definition", (file) => (file.contentTypes[0].ownerField = "a"), /"ownerField" is not a key/],
  ["a wrong locale", (file) => file.contentSettings.fallbackLocales.push("e n"), /line \d+: .*fallback_locales\[1\]/],
])("%s is found before anything changes", async (_, change, message) => {
  const { cli, edit, plinth } = await blog({ applied: false });
  edit(change);
  expect(await cli("config apply")).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  expect((await plinth.objectStore.listDefinitions({})).definitions).toEqual([]);
});

test("a misspelt reference is pointed out", async () => {
  const { cli, edit } = await blog({ applied: false });
  edit((file) => (file.contentTypes[0].fields[2].references = "author/"));
  expect((await cli("config diff")).stderr).toMatch(/"author\/".*Did you mean "authors\/"\?/);
});

test("entry types are the same from a file and a site, and type the SDK's entries", async () => {
  const { cli, plinth } = await blog();
  const { stdout: types } = await cli("types");
  expect((await cli("types --from", { env: { PLINTH_ROOT_KEY: "" } })).stdout).toBe(types);
  const usage = `
    import type { Plinth } from "plinth-sdk";
    declare const plinth: Plinth;
    const entry = await plinth.entries("articles/").get("a", { expand: ["author"] });
    entry?.fields.rank satisfies number | undefined;
    // @ts-expect-error
    entry?.fields.title satisfies number | undefined;
    entry?.fields.author?.fields?.name satisfies string | null | undefined;`;
  expect(compile({ "plinth-types.mts": types, "usage.mts": usage })).toBe("");
  const { secret: key } = await plinth.sites.createApiKey({ scopes: ["objects:read"] });
  const partial = await cli("types", { env: { PLINTH_KEY: key } });
  expect(partial).toMatchObject({ code: 0, stderr: expect.stringContaining("content:read") });
  expect(partial.stdout).toContain("interface Teas ");
});

test("entries are searched by filter, query, locale and view, and written as a file", async () => {
  const { cli, push, folder } = await publishedBlog();
  await push({ "articles/draft.json": { title: "Draft" } });
  const search = (...args) => cli(["content", "search", "articles/", ...args]);
  const names = async (...args) => (await search("--json", ...args)).json.map(({ id, locale }) => `${id}@${locale}`);
  expect(await names("--order-by=-rank")).toEqual(["green@", "2040/black@en"]);
  expect(await names("--locale", "de", "--fallback", "")).toEqual(["green@de"]);
  expect(await names("author.name = :who", "--param", "who=Ann")).toEqual(["green@"]);
  expect(await names("--query", "black")).toEqual(["2040/black@en"]);
  expect(await names("--preview")).toContain("draft@");
  expect(await names("--as-of", "2020-01-01T00:00Z")).toEqual([]);
  expect((await search("--count")).stdout).toBe("2\n");
  const [black, green] = (await search("--json", "--expand", "author,tea")).json;
  expect([black.fields.tea.fields.name, green.fields.author.fields.name]).toEqual(["Assam", "Ann"]);
  expect((await search("--fields", "title", "-o", "out.csv")).stdout).toBe("Wrote 2 entries to out.csv.\n");
  expect(readFileSync(join(folder, "out.csv"), "utf8")).toMatch(
    /#name,#locale,title,#create_time,#update_time\r\narticles\/2040\/black,en,'=Black tea,.*\r\narticles\/green,,Green tea,/,
  );
  expect((await search("--preview", "--as-of", "1h")).code).toBe(2);
});

test("a refused release prints each violation on a line", async () => {
  const { cli, push } = await blog();
  await push({ "articles/a.json": {}, "articles/b@de.json": { author: "nobody" } });
  const { code, stderr } = await cli("content publish --all");
  const [heading, ...lines] = stderr.trimEnd().split("\n");
  expect([code, heading]).toEqual([
    1,
    "plinth: The release was refused, and nothing has changed. It has 5 violations:",
  ]);
  expect(lines).toHaveLength(5);
  expect(lines.find((line) => line.includes("nobody"))).toMatch(/^ {2}.*articles\/b.*de.*author/);
  expect((await cli("content publish --all --json")).errors[0].error.violations).toHaveLength(5);
});

test("entries go through a folder to another site, and a file that is no entry is named", async () => {
  const { cli, push, folder } = await publishedBlog();
  const utf16 = Buffer.from('\ufeff{\r\n  "title": "Tee für zwei"\r\n}\r\n', "utf16le");
  const pushed = await push({
    "articles/saved.json": utf16,
    "articles/bad.json": '{"rank": "1"}',
    "articles/cut.json": "{",
  });
  expect(pushed).toMatchObject({ code: 1, stdout: "create  articles/saved.json\n" });
  expect(pushed.stderr).toMatch(/articles\/bad.json: .*rank/);
  expect(pushed.stderr).toMatch(/articles\/cut.json: .*JSON/);
  expect((await cli("content pull copy")).code).toBe(0);
  const other = await blog();
  expect((await other.cli(["content", "push", join(folder, "copy")])).code).toBe(0);
  const found = (await other.cli("content search articles/ --preview --json")).json;
  expect(found.map(({ fields }) => fields.title)).toEqual(["=Black tea", "Green tea", "Tee für zwei"]);
});

test("a push deletes entries that refer to each other, but not one that stays in use", async () => {
  const { cli, folder } = await publishedBlog();
  rmSync(join(folder, "content/authors/ann.json"));
  expect(await cli("content push content --delete")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("articles/green"),
  });
  rmSync(join(folder, "content/articles"), { recursive: true });
  expect((await cli("content push content --delete")).code).toBe(0);
  expect((await cli("content search articles/ --count")).stdout).toBe("0\n");
});
