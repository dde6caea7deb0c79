// Moves an XAO site with the three commands of docs/migration/from-xao.md, and then uses it in Chromium.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchServer, MAIN, ROOT_KEY } from "../support/server-process.mjs";
import { installXao } from "../support/xao.ts";
import { BOOK_COUNT, BOOKSHOP, EDITOR, OBJECTS_MODULE, READER } from "../support/xao-site.ts";
import { newVisitor } from "./browser.ts";

const cwd = mkdtempSync(join(tmpdir(), "xao-move-"));
/** The move fills this with its two servers, the import's `report` and the site's `url`. */
const moved = {};

beforeAll(async () => {
  moved.server = await launchServer({ PLINTH_DATA_DIR: join(cwd, "data") });
  const env = {
    PATH: process.env.PATH,
    PLINTH_GRPC_ADDRESS: moved.server.address,
    PLINTH_ROOT_KEY: ROOT_KEY,
    ...installXao(join(cwd, "xao"), BOOKSHOP),
  };
  const run = async (command, ...args) => (await promisify(execFile)(command, args, { cwd, env })).stdout;
  const plinth = (...args) => run(process.execPath, MAIN, ...args);
  writeFileSync(join(cwd, "dump.pl"), await plinth("import", "xao-script"));
  writeFileSync(join(cwd, "objects.mjs"), OBJECTS_MODULE);

  await run("perl", "dump.pl", "shop");
  moved.report = await plinth("import", "xao", "shop.jsonl");
  const serve = "pages serve --listen 127.0.0.1:0 --project xao/projects/shop --objects objects.mjs --json";
  moved.pages = spawn(process.execPath, [MAIN, ...serve.split(" ")], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  for await (const line of createInterface(moved.pages.stdout)) {
    moved.url = JSON.parse(line).url;
    return;
  }
  throw new Error("plinth pages serve did not start.");
}, 120_000);

afterAll(async () => {
  if (moved.pages?.kill()) await once(moved.pages, "exit");
  await moved.server?.stop();
  rmSync(cwd, { recursive: true });
}, 60_000);

const visit = () => newVisitor({ viewport: { width: 900, height: 500 }, baseURL: moved.url });
const pathOf = ({ page }) => new URL(page.url()).pathname;

async function logInAtDesk() {
  const editor = await visit();
  await editor.page.goto("/desk/");
  await editor.submit("Log in", { Name: EDITOR.name, Password: EDITOR.password });
  expect(await editor.text("h1")).toBe("Texts");
  return editor;
}

test("the import names what needs a person", () => {
  for (const name of ["Pence", "on_order"]) expect(moved.report).toContain(name);
});

test("a visitor browses the catalogue", async () => {
  const visitor = await visit();
  await visitor.page.goto("/");
  expect([await visitor.page.title(), await visitor.text("#hours b")]).toEqual(["Bücher & Karten", "nine"]);
  const background = await visitor.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(background).toBe("rgb(250, 245, 235)");
  await visitor.follow("Shelves");
  expect(pathOf(visitor)).toBe("/shelves/");
  await visitor.follow("Maps & atlases");
  const rows = await visitor.page.locator("tr").allInnerTexts();
  expect([rows.length, rows[0]]).toEqual([BOOK_COUNT, "Küsten, part 1\t2.50\t250p"]);
  await visitor.checkLayout("xao-catalogue");

  expect(await visitor.read("/stock/", "h1")).toBe("Shelves");
  for (const path of ["/nothing.html", "/desk/bits/revert"]) expect((await visitor.page.goto(path)).status()).toBe(404);
});

test("a reader logs in with the old password, and is no editor", async () => {
  const reader = await visit();
  await reader.page.goto("/loans.html");
  await reader.submit("Log in", { "E-mail": READER.email, Password: "wrong" });
  expect([pathOf(reader), await reader.text("em")]).toEqual(["/login.html", expect.stringMatching(/password/i)]);
  await reader.submit("Log in", { "E-mail": READER.email, Password: READER.password });
  expect([pathOf(reader), await reader.text("main p")]).toEqual(["/loans.html", "Küsten, part 3"]);
  expect(await reader.read("/?draft=1", "#offer")).toBe("Two for one");
  expect(await reader.read("/desk/publish.html?name=offer", "h1")).toBe("Staff only");
});

test("an editor logs in, edits, previews, publishes and reverts", async () => {
  const [editor, visitor] = [await logInAtDesk(), await visit()];
  const live = () => visitor.read("/", "#hours");
  await editor.follow("Edit hours");
  expect(await editor.page.getByLabel("Text").inputValue()).toBe("Open at <b>nine</b> – daily");
  await editor.checkLayout("xao-edit");
  await editor.submit("Store", { Text: "Open at <b>zwölf</b>", Comment: "Winter" });
  await editor.checkLayout("xao-texts");
  await editor.follow("Preview hours");
  expect([await editor.text("mark"), await editor.text("#hours b")]).toEqual(["Preview", "zwölf"]);
  await editor.checkLayout("xao-preview");
  expect([await editor.read("/", "#hours"), await live()]).toEqual(Array(2).fill("Open at nine – daily"));

  await editor.follow("Desk");
  await editor.follow("Publish hours");
  expect(await live()).toBe("Open at zwölf");

  await editor.follow("Revert hours");
  expect((await editor.page.locator("option").allInnerTexts()).sort()).toEqual(["First", "Later", "Winter"]);
  await editor.page.getByLabel("Version").selectOption("First");
  await editor.submit("Revert");
  await editor.follow("Publish hours");
  expect(await live()).toBe("Open at eight");

  await editor.follow("Log out");
  expect(await editor.read("/desk/", "h1")).toBe("Staff only");
});

test("an editor previews the old site's draft, and adds a text", async () => {
  const [editor, visitor] = [await logInAtDesk(), await visit()];
  await editor.follow("Preview the site");
  expect([await editor.text("#offer"), await visitor.read("/", "#offer")]).toEqual(["Three for two", "Two for one"]);

  await editor.follow("Desk");
  await editor.follow("Add a text");
  await editor.checkLayout("xao-add");
  await editor.submit("Add", { Name: "news", Description: "The news", Text: "New maps are in" });
  expect(await visitor.read("/", "#news")).toBe("New maps are in");
});

test("a link on another site cannot publish for an editor", async () => {
  const [editor, visitor] = [await logInAtDesk(), await visit()];
  await editor.page.goto(`data:text/html,<a href="${new URL("/desk/publish.html?name=offer", moved.url)}">Prize</a>`);
  const [response] = await Promise.all([editor.page.waitForResponse(/publish/), editor.follow("Prize")]);
  await editor.checkLayout("xao-cross-site");
  expect([response.status(), await visitor.read("/", "#offer")]).toEqual([403, "Two for one"]);
});
