import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ContentRemote } from "../../server/dist/cli/folders/content-remote.js";
import { isHidden } from "../../server/dist/cli/folders/file-names.js";
import { leftoverPattern } from "../../server/dist/cli/folders/leftovers.js";
import { TemplateRemote } from "../../server/dist/cli/folders/template-remote.js";
import { Progress } from "../../server/dist/cli/shell/progress.js";
import { newWorkspace } from "../support/cli.ts";
import { filesUnder, newFolder, newSite, refused } from "../support/plinth.ts";

const PREVIEW = { kind: { $case: "preview", value: true } };
const draftOf = async ({ content }, name, locale = "") =>
  (await content.getContent({ name, locale, view: PREVIEW })).version;

const KINDS = {
  content: {
    put: ({ content }, name, text) => content.saveDraft({ name, text }),
    get: async (plinth, name) => (await draftOf(plinth, name)).text,
    Remote: ContentRemote,
  },
  templates: {
    put: ({ pages }, name, text) => pages.putTemplate({ path: `/${name}.txt`, text }),
    get: async ({ pages }, name) => (await pages.getTemplate({ path: `/${name}.txt` })).template.text,
    Remote: TemplateRemote,
  },
};

/** A folder "f" that has been pulled from a site with the texts a and b. */
async function pulled(kind) {
  const place = await newWorkspace();
  const put = (name, text) => KINDS[kind].put(place.plinth, name, text);
  const run = (direction, flags = "") => place.cli(`${kind} ${direction} f ${flags}`.trim());
  await Promise.all([put("a", "one\né\n"), put("b", "two")]);
  await run("pull");
  return {
    ...place,
    put,
    run,
    get: (name) => KINDS[kind].get(place.plinth, name),
    read: (name) => readFileSync(join(place.folder, `f/${name}.txt`), "utf8"),
    edit: (name, data) => place.write(`f/${name}.txt`, data),
    drop: (name) => rmSync(join(place.folder, `f/${name}.txt`)),
  };
}
const kinds = test.each(Object.keys(KINDS));

test("any name has a portable file inside the folder, which leads back to it", () => {
  const unit = fc.constantFrom(
    ..."ab/./\\%@~: é\u0301😀",
    "..",
    "con",
    "%2F",
    "@de",
    "Thumbs.db",
    ".html",
    ".bak",
    "#",
    "_BASE_1",
    " - Copy",
  );
  const remote = new ContentRemote();
  const property = fc.property(fc.string({ unit, minLength: 1 }), fc.constantFrom("", "de-CH"), (name, locale) => {
    const file = remote.fileOf(`${name}@${locale}`, { mimeType: "text/html" });
    expect(remote.keyOf(file.normalize("NFD"))).toBe(`${name}@${locale}`);
    for (const part of file.split("/"))
      expect(isHidden(part) || Boolean(leftoverPattern(part)) || /^$|[\\:]|[. ]$|^con(\.|$)/.test(part), file).toBe(
        false,
      );
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("content goes through a folder to another site exactly", async () => {
  const { plinth, cli, folder } = await newWorkspace();
  const items = [
    { name: "../../out", text: "", locale: "", mimeType: "text/plain" },
    { name: "/a//b@de", text: "\uFEFFa\r\nb\n", locale: "", mimeType: "text/x-odd" },
    { name: "home/intro", text: "<p>é", locale: "de-CH", mimeType: "text/html; charset=utf-8" },
  ];
  for (const item of items) await plinth.content.saveDraft(item);
  await cli("content pull x/y/f");
  expect(filesUnder(folder).filter(({ key }) => !key.startsWith("x/y/f/"))).toEqual([]);
  expect(readFileSync(join(folder, "x/y/f/home/intro@de-CH.html"), "utf8")).toBe("<p>é");
  expect((await cli("content push x/y/f")).stderr).toBe("0 pushed, 3 unchanged, 0 failed.\n");
  const other = await newSite();
  await cli(`content push x/y/f --site ${other.site} -m moved --author ed`);
  for (const item of items)
    expect(await draftOf(other, item.name, item.locale)).toMatchObject({ ...item, comment: "moved", author: "ed" });
});

test("templates go through a folder to another site exactly", async () => {
  const { plinth, cli } = await newWorkspace();
  const templates = [
    { path: "/a", text: "::x::\r\n", syntax: "TEMPLATE_SYNTAX_CAM" },
    { path: "/a/b:c", text: "<$X$>", escaping: "ESCAPING_EXPLICIT" },
    { path: "/.plinth-templates.json", text: "{}" },
  ];
  await plinth.pages.replaceTemplates({ templates });
  const other = await newSite();
  expect((await cli("templates pull f")).code).toBe(0);
  await cli(`templates push f --site ${other.site}`);
  for (const template of templates)
    expect((await other.pages.getTemplate({ path: template.path })).template).toMatchObject(template);
});

const LEFTOVERS = [
  ...[".bak", ".BAK", ".bak2", ".bak-20310607", ".orig", ".rej", ".old", ".tmp", ".swp", ".save.1", "~", ".~2~"],
  ...[".mine", ".r1234", ".part", ".crdownload", ".dpkg-dist", ".rpmsave", "___jb_tmp___", ":Zone.Identifier"],
]
  .map((ending) => `a.txt${ending}`)
  .concat("#a.txt#", ".#a.txt", ".a.txt.swo", "~$a.txt", "a.bak.txt", "a_BACKUP_4711.txt", "a - Copy (2).txt")
  .concat("a (conflicted copy 2031-06-07).txt", "a.sync-conflict-20310607-120000-ABCDEFG.txt");

kinds("%s: a push leaves out what editors and tools leave behind, and says so", async (kind) => {
  const { run, write, edit } = await pulled(kind);
  const folders = ["__MACOSX", "node_modules", "home.bak"];
  for (const file of [...LEFTOVERS, ...folders.map((folder) => `${folder}/a.txt`)]) write(`f/${file}`, "secret");
  const wanted = ["ad copy", "backup", "news_local_2031", "old", "prices.old", "release.r2"];
  for (const name of wanted) edit(name, "wanted");
  const { stdout, stderr } = await run("push");
  expect(stdout.trim().split("\n").sort()).toEqual(wanted.map((name) => `create  ${name}.txt`));
  for (const file of [...LEFTOVERS, ...folders]) expect(stderr).toContain(`${file} is left out: it is named like`);
});

test("a template that is named like a leftover still goes through a folder", async () => {
  const { plinth, cli } = await newWorkspace();
  for (const file of LEFTOVERS) await plinth.pages.putTemplate({ path: `/${file}`, text: "wanted" });
  await cli("templates pull f");
  expect((await cli("templates push f")).stderr).toBe(`0 pushed, ${LEFTOVERS.length} unchanged, 0 failed.\n`);
});

kinds("%s: an edit on one side is never lost to the other", async (kind) => {
  const { run, put, get, read, edit } = await pulled(kind);
  await put("a", "theirs");
  edit("b", "mine");
  expect((await run("push", "--dry-run")).stdout).toBe("keep    a.txt: changed on the server\nupdate  b.txt\n");
  expect(await get("b")).toBe("two");
  await run("pull");
  expect([read("a"), read("b")]).toEqual(["theirs", "mine"]);

  await put("b", "theirs");
  edit("a", "mine");
  expect(await run("push")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/b.txt: .*--force.*\n.*Nothing was pushed/),
  });
  expect((await run("pull")).code).toBe(1);
  expect([await get("a"), await get("b"), read("b")]).toEqual(["theirs", "theirs", "mine"]);
  await run("pull", "--force --only f/b.txt");
  expect((await run("push")).code).toBe(0);
  expect([await get("a"), read("b")]).toEqual(["mine", "theirs"]);
});

kinds("%s: an edit during the push is not lost either", async (kind) => {
  const { plinth, put, get } = await pulled(kind);
  const remote = new KINDS[kind].Remote({ plinth, progress: () => new Progress() });
  await remote.readAll();
  for (const name of ["a", "new"]) {
    await put(name, "theirs");
    const document = { text: "mine", traits: remote.traitsOf("a.txt") };
    await expect(remote.save(remote.keyOf(`${name}.txt`), document)).rejects.toThrow("during the push");
    expect(await get(name)).toBe("theirs");
  }
  await expect(remote.remove(remote.keyOf("a.txt"))).rejects.toThrow("during the push");
});

kinds("%s: only --delete deletes, and only what the folder has had", async (kind) => {
  const { run, put, get, drop, cli, folder } = await pulled(kind);
  await cli(`${kind} pull copy`);
  await cli("content publish --all");
  await Promise.all([put("a", "one\né\n"), put("new", "theirs")]);
  drop("a");
  await run("push");
  expect(await get("a")).toBe("one\né\n");
  expect((await run("push", "--delete")).code).toBe(0);
  await refused(get("a"), "NOT_FOUND");
  expect(await get("new")).toBe("theirs");
  await cli(`${kind} pull copy`);
  expect(existsSync(join(folder, "copy/a.txt"))).toBe(true);
  await cli(`${kind} pull copy --delete`);
  expect(readdirSync(join(folder, "copy"))).toEqual([`.plinth-${kind}.json`, "b.txt", "new.txt"]);
});

kinds("%s: files are read as Windows saves them", async (kind) => {
  const { run, get, edit } = await pulled(kind);
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
  edit("a", "\uFEFFone\r\né\r\n");
  edit("b", utf16("ü\r😀"));
  edit("c", utf16("ü\r\n").swap16());
  expect((await run("push")).stderr).toContain("2 pushed, 1 unchanged");
  expect([await get("b"), await get("c")]).toEqual(["ü\n😀", "ü\n"]);
  await run("push", "--keep-crlf --only c.txt");
  expect([await get("c"), (await run("push")).stdout]).toEqual(["ü\r\n", ""]);
  for (const bytes of [Buffer.from("é", "latin1"), Buffer.from("ab", "utf16le")]) {
    edit("b", bytes);
    expect(await run("push", "--delete")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/b.txt: .*Save it as UTF-8/),
    });
  }
  expect(await get("b")).toBe("ü\n😀");
});

kinds("%s: a push reads files in a given encoding, and refuses one that it would garble", async (kind) => {
  const { run, edit, get } = await pulled(kind);
  edit("b", Buffer.from("Ye\xfeil", "latin1"));
  expect(await run("push")).toMatchObject({ code: 1, stderr: expect.stringMatching(/b.txt: .*--encoding/) });
  const mixed = await run("push", "--encoding windows-1254");
  expect(mixed).toMatchObject({ code: 1, stderr: expect.stringMatching(/a.txt: .*is valid UTF-8/) });
  expect(await get("b")).toBe("two");
  edit("a", "\uFEFFé");
  edit("c", "plain");
  expect((await run("push", "--encoding windows-1254")).code).toBe(0);
  expect(await Promise.all(["a", "b", "c"].map(get))).toEqual(["é", "Yeşil", "plain"]);
  expect((await run("push", "--encoding klingon")).code).toBe(2);
});

kinds("%s: a link is not followed, and a dry run makes no folder", async (kind) => {
  const { run, put, folder, cli } = await pulled(kind);
  const outside = newFolder();
  symlinkSync(outside, join(folder, "f/sub"));
  await put("sub/x", "text");
  for (const direction of ["pull", "push"]) expect((await run(direction)).stderr).toContain("sub is a link");
  await cli(`${kind} pull fresh --dry-run`);
  expect([readdirSync(outside), readdirSync(folder)]).toEqual([[], ["f"]]);
});

test("a template that does not parse is named, and the others are stored", async () => {
  const { cli, plinth } = await newWorkspace({ "f/bad.html": "<%Page", "f/good.html": "ok", "f/.git/x": "" });
  expect(await cli("templates push f --syntax xao")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/bad.html: .*\n1 pushed/),
  });
  expect((await plinth.pages.listTemplates({})).templates).toMatchObject([{ path: "/good.html" }]);
});

test("a new type renames the file, and a new extension changes the type", async () => {
  const { run, plinth, folder, write, drop } = await pulled("content");
  await plinth.content.saveDraft({ name: "a", text: "# a", mimeType: "text/markdown" });
  await run("pull");
  write("f/b.html", "two");
  expect((await run("push")).stderr).toContain("are the same item");
  drop("b");
  await run("push");
  expect(readdirSync(join(folder, "f"))).toEqual([".plinth-content.json", "a.md", "b.html"]);
  expect((await draftOf(plinth, "b")).mimeType).toBe("text/html");
});

test("publish takes names or all, now or later", async () => {
  const { cli, plinth } = await newWorkspace({ "f/a.txt": "a", "f/a@de.txt": "de", "f/ab.txt": "ab", "f/x.png": "" });
  const live = async () => (await plinth.content.listItems({})).items.map(({ name, locale }) => name + locale);
  expect((await cli("content push f")).stderr).toContain("x.png is left out");
  expect((await cli("content publish")).code).toBe(2);
  expect((await cli("content publish a typo")).code).toBe(5);
  expect((await cli("content publish --all --locale de --dry-run")).stdout).toBe("Would publish 1 item.\na (de)\n");
  expect(await live()).toEqual([]);
  await cli("content publish a");
  const later = await cli("content publish --all --at 2140-05-01T09:00+02:00 -m spring --json");
  expect(later.json).toMatchObject([{ publishTime: "2140-05-01T07:00:00.000Z", comment: "spring" }]);
  expect(await live()).toEqual(["a", "ade"]);
  expect((await cli("content pull f --delete")).stderr).toContain("0 pulled, 3 unchanged");
  expect((await cli("content publish a")).stdout).toContain("no draft");
});
