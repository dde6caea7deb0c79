import { EventEmitter } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DiskMap } from "../../server/dist/cli/xao/disk-map.js";
import { newWorkspace } from "../support/cli.ts";
import { PASSWORD } from "../support/identity.ts";
import { take } from "../support/store.ts";
import { bareMd5, binary, bytes, dumpOf, integer, newShop, salted, text, version } from "./xao-dump.ts";

const TEMPLATES = {
  "system/index.html": "System",
  "system/bits/footer": "Footer",
  "site/index.html": `<%FS mode="show-list" uri="/Teas" fields="*" template='<$TEA_ID$> <$PRICE$>;'%><%Content name="hours"%>`,
};

async function newMove(files = TEMPLATES) {
  const workspace = await newWorkspace(files);
  const { plinth, write, cli } = workspace;
  const folders = files["site/index.html"] ? " --templates system --templates site" : "";
  /** Imports a site, and returns the result with its JSON spread in. `listed` gives a topic's findings as one text. */
  async function move(site, flags = "", options = {}) {
    write("d.jsonl", dumpOf(site));
    const result = await cli(`import xao d.jsonl --json${folders} ${flags}`.trim(), options);
    const { counts, findings = [] } = result.json[0] ?? {};
    const listed = (topic) => JSON.stringify(findings.filter((one) => one.topic === topic));
    return { ...result, counts, findings, listed };
  }
  const objects = async () =>
    Object.fromEntries(
      (await take(plinth.objectStore.export({ path: "/" }))).flatMap((one) => one.objects.map((o) => [o.path, o])),
    );
  const everything = async () => ({
    objects: await objects(),
    config: (await plinth.sites.getSite({})).site.config,
    definitions: (await plinth.objectStore.listDefinitions({})).definitions,
    types: (await plinth.identity.listUserTypes({})).userTypes,
    audit: (await plinth.identity.listAuditEvents({})).events,
    content: await take(plinth.content.exportContent({})),
    templates: (await plinth.pages.listTemplates({})).templates,
  });
  const logsIn = (name, password, userType = "customer") =>
    plinth.identity.login({ userType, name, password }).then(
      () => true,
      (error) => (error.reason === "ERROR_REASON_LOGIN_FAILED" ? false : Promise.reject(error)),
    );
  return { ...workspace, move, objects, everything, logsIn };
}

test("a site moves with its objects, logins, history and templates, and a second run changes nothing", async () => {
  const { plinth, move, objects, everything, logsIn, folder } = await newMove();
  const empty = await everything();
  const planned = await move(newShop(), "--dry-run");
  expect(await everything()).toEqual(empty);
  expect(readdirSync(folder).sort()).toEqual(["d.jsonl", "site", "system"]);

  const done = await move(newShop());
  expect([done.code, done.counts, done.findings]).toEqual([0, planned.counts, planned.findings]);
  const journal = readdirSync(folder).find((name) => name.endsWith(".journal"));
  expect(statSync(join(folder, journal)).mode & 0o777).toBe(0o600);
  expect((await objects())["/"].fields).toEqual({ motto: "Since 1897" });
  expect((await plinth.pages.renderPage({ path: "/" })).text).toBe("t1 12.50;t2 0;<b>Nine</b>");
  expect((await plinth.pages.getTemplate({ path: "/bits/footer" })).template.escaping).toBe("ESCAPING_EXPLICIT");
  const { versions } = await plinth.content.listVersions({ name: "hours" });
  expect(versions.map((one) => [one.publishTime?.getTime(), one.updateTime / 1000, one.mimeType])).toEqual([
    [undefined, 1_750_000_000, "text/plain"],
    [1_700_000_000_001, 1_699_999_000, "text/html"],
    [1_700_000_000_000, 1_699_999_500, "text/plain"],
    [1_600_000_000_000, 1_599_999_000, "text/plain"],
  ]);
  expect((await plinth.content.getItem({ name: "hours" })).item.description).toBe("Öffnung");
  expect(await logsIn("ann@example.com", "päss")).toBe(true);
  expect(await logsIn("bo@example.com", "bo-pass")).toBe(true);
  expect(await logsIn("ed@example.com", "ed-pass")).toBe(false);

  const before = await everything();
  const again = await move(newShop());
  expect(Object.values(again.counts).flatMap(Object.keys)).toEqual(Array(7).fill("unchanged"));
  expect(await everything()).toEqual(before);
});

test("no credential reaches the config, an object or the output", async () => {
  const { move, everything, logsIn, plinth } = await newMove({});
  const shop = newShop();
  const secrets = ["long-pepper", "KEY-ANN", "SESSIONKEY1", "SALT1234", bareMd5("bo-pass"), "hidden", "0123abcd"];
  Object.assign(shop.config, {
    base_url: "http://old.example",
    mailer: { from: "a@example.com", smtp_password: "hidden-1" },
    gateway: {
      api_key: "hidden-2",
      url: "https://me:hidden-3@pay.example/",
      args: ["secret", "hidden-4"],
      key: "hidden-5",
    },
    copy: "long-pepper",
    path_mapping_table: { "/password": ["Page", "path", "/bits/x", "pass", 1] },
  });
  shop.config.identify_user.staff = { list_uri: "/Staff", pass_prop: "word", pass_encrypt: "plaintext" };
  shop.lists["/Staff"] = { key: "login", fields: { word: binary(), reset_token: binary(), promo_token: binary() } };
  shop.lists["/Resets"] = { key: "token", fields: {} };
  shop.lists["/Customers"].fields.spare = binary();
  shop.objects["/Customers/bo"].spare = bareMd5("bo-pass");
  const hex = "0123abcd".repeat(4);
  Object.assign(shop.objects, {
    "/Staff/root": { word: "hidden", reset_token: "hidden-6", promo_token: "TEA10" },
    "/Staff/hex": { word: hex },
    "/Staff/md5": { word: salted("md5", "x") },
    "/Resets/hidden_7": {},
  });
  const { code, stdout, stderr, listed } = await move(shop, "--keep promo_token");
  const all = await everything();
  for (const secret of secrets) expect(JSON.stringify(all) + stdout + stderr).not.toContain(secret);
  expect(code).toBe(0);
  for (const name of ["gateway/url", "/Staff/*/reset_token", "/Resets"]) expect(listed("secret")).toContain(name);
  expect(all.objects["/Staff/root"].fields).toEqual({ login: "root", promo_token: "TEA10" });
  expect(all.config).toMatchObject({
    identify_user: { customer: { id_cookie: "customer_id" } },
    path_mapping_table: shop.config.path_mapping_table,
  });
  expect(all.config.base_url).toBeUndefined();
  const logins = [
    ["root", "hidden"],
    ["hex", hex],
    ["md5", salted("md5", "x")],
    ["md5", "x"],
    ["ROOT", "hidden"],
  ];
  expect(await Promise.all(logins.map((pair) => logsIn(...pair, "staff")))).toEqual([true, true, true, false, false]);
  expect((await plinth.identity.getUserType({ name: "staff" })).userType.loginFields[0].field).toBe("#id");
});

test("a newer dump updates what Plinth has left alone, and keeps what it has changed", async () => {
  const { plinth, move, objects, logsIn, write } = await newMove();
  const shop = newShop();
  const addItem = (name, body) => {
    shop.objects[`/Content/${name}`] = { current_id: "A" };
    shop.objects[`/Content/${name}/Data/A`] = version(body, 1_600_000_000);
  };
  addItem("terms", "Old");
  shop.objects["/Teas/gone"] = { name: "Gone", price: 1 };
  shop.objects["/Teas/gone/Sizes/s"] = { grams: 1 };
  await move(shop);
  await logsIn("bo@example.com", "bo-pass");
  await plinth.identity.setUserDisabled({ userType: "customer", userId: "ed", disabled: true });
  await plinth.identity.setPassword({ userType: "customer", userId: "ann", password: PASSWORD });
  await plinth.objectStore.putObject({ path: "/Teas/t1", fields: { price: 99 } });
  await plinth.objectStore.deleteObject({ path: "/Teas/t1/Sizes/s" });
  await plinth.content.saveDraft({ name: "hours", text: "Mine" });
  await plinth.pages.putTemplate({ path: "/index.html", text: "Mine", escaping: "ESCAPING_EXPLICIT" });

  for (const id of ["ann", "bo", "ed"]) shop.objects[`/Customers/${id}`].pw = bareMd5("newer");
  shop.lists["/Teas"].fields.stock = integer({ default: 5 });
  shop.lists["/Teas"].fields.name.maxlength = 6;
  Object.assign(shop.objects["/Teas/t1"], { price: 13, stock: 5 });
  Object.assign(shop.objects["/Teas/t2"], { price: 2, stock: 7 });
  shop.objects["/Content/hours/Data/D"].text = "Eleven";
  addItem("terms", "New");
  delete shop.objects["/Teas/gone"];
  delete shop.objects["/Teas/gone/Sizes/s"];
  shop.config.default_title = "Newer";
  write("site/index.html", "Newer");
  write("system/bits/footer", "Newer");
  const planned = await move(shop, "--dry-run");
  const { code, counts, listed } = await move(shop);
  expect([code, counts]).toEqual([1, planned.counts]);
  for (const name of ["/Teas/t1", "/Customers/ann", "hours", "/index.html"]) expect(listed("conflict")).toContain(name);
  expect(listed("kept")).toContain("/Teas/t1/Sizes/s");
  expect(listed("removed")).toContain("/Teas/gone");
  const stored = await objects();
  expect(["t1", "t2", "gone"].map((id) => stored[`/Teas/${id}`].fields.price)).toEqual([99, 2, 1]);
  expect(stored["/Teas/t1/Sizes/s"]).toBeUndefined();
  expect([await logsIn("ann@example.com", PASSWORD), await logsIn("bo@example.com", "newer")]).toEqual([true, true]);
  expect((await plinth.identity.getUser({ userType: "customer", userId: "ed" })).account.disabled).toBe(true);
  const shown = async (name) => (await plinth.content.getContent({ name, view: { preview: true } })).version.text;
  const template = async (path) => (await plinth.pages.getTemplate({ path })).template.text;
  expect([await shown("hours"), await shown("terms")]).toEqual(["Mine", "New"]);
  expect([await template("/index.html"), await template("/bits/footer")]).toEqual(["Mine", "Newer"]);
  expect((await plinth.sites.getSite({})).site.config.default_title).toBe("Newer");
  const { definition } = await plinth.objectStore.getDefinition({ collection: "/Teas" });
  expect(definition.fields[0]).toMatchObject({ name: "name", maxLength: 6, uniquePerParent: true });

  await plinth.objectStore.putObject({ path: "/Teas/gone/Sizes/own", fields: {} });
  expect((await move(shop, "--delete --dry-run")).listed("removed")).toMatch(/beneath them[^}]*\/Teas\/gone"/);
  await plinth.objectStore.deleteObject({ path: "/Teas/gone/Sizes/own" });
  expect((await move(shop, "--force --delete")).code).toBe(0);
  const forced = await objects();
  expect([forced["/Teas/t1"].fields.price, forced["/Teas/gone"]]).toEqual([13, undefined]);
  expect([await shown("hours"), await template("/index.html")]).toEqual(["Eleven", "Newer"]);
  expect(await logsIn("ann@example.com", "newer")).toBe(true);
});

test("a dry run names what the server would refuse", async () => {
  const { plinth, move, objects, logsIn } = await newMove({});
  const shop = newShop();
  await move(shop);
  await plinth.objectStore.putObject({ path: "/Teas/own", fields: { name: "OOLONG" } });
  await plinth.objectStore.putObject({ path: "/Teas/t1/Sizes/own", fields: { grams: 900 } });
  await plinth.objectStore.deleteObject({ path: "/Teas/t2" });
  await plinth.identity.createUser({ userType: "customer", fields: { email: "cy@example.com" }, password: PASSWORD });
  shop.lists["/Teas/*/Sizes"].fields.grams.maxvalue = 500;
  Object.assign(shop.objects, {
    "/Teas/t2/Sizes/s": { grams: 1 },
    "/Teas/t3": { name: "Oolong", price: 1 },
    "/Teas/t3/Sizes/s": { grams: 1 },
    "/Teas/t4": { name: "Mint", price: 1 },
    "/Customers/cy": { email: "CY@example.com", pw: bareMd5("cy"), active: 1 },
    "/Customers/bo2": { email: "bo@example.com", pw: bareMd5("bo2"), active: 1 },
    "/Customers/di": { email: "di@example.com", pw: bareMd5("di"), active: 1 },
  });
  const refused = ({ findings }) =>
    findings
      .flatMap(({ topic, examples }) => (topic === "skipped" ? examples.map((one) => one.split(" ")[0]) : []))
      .sort();
  const [planned, done] = [await move(shop, "--dry-run"), await move(shop)];
  const expected = [
    "/Customers/bo2",
    "/Customers/cy",
    "/Teas/*/Sizes",
    "/Teas/t2/Sizes/s",
    "/Teas/t3",
    "/Teas/t3/Sizes/s",
  ];
  expect([refused(planned), refused(done), planned.counts]).toEqual([expected, expected, done.counts]);
  expect((await objects())["/Teas/t4"].fields.name).toBe("Mint");
  expect(await logsIn("di@example.com", "di")).toBe(true);
});

test("awkward data is kept, or else listed", async () => {
  const { plinth, move, objects, logsIn } = await newMove({});
  const shop = newShop();
  shop.lists["/Odd"] = {
    key: "id",
    fields: {
      code: integer({ maxvalue: { integer: "9223372036854775807" } }),
      note: binary({ maxlength: 3 }),
      photo: { type: "blob" },
      name: text({ unique: true }),
    },
  };
  shop.lists["/Odd/*/Parts"] = { key: "id", fields: {} };
  Object.assign(shop.objects, {
    "/Odd/a": {
      code: { integer: "9007199254740993" },
      note: bytes("café", "latin1"),
      photo: bytes("\0\xff", "latin1"),
      name: "Straße",
    },
    "/Odd/b": { code: 7, note: "a\0b", photo: bytes("x".repeat(900_000)), name: "strasse" },
    "/Odd/..": { code: 1 },
    "/Odd/../Parts/p": {},
    "/Customers/twin": { email: "BO@example.com", pw: bareMd5("twin"), active: 0 },
    "/Customers/custom": { email: "c@example.com", pw: "own-scheme", active: 1 },
    "/Content/old": { current_id: "A" },
    "/Content/old/Data/A": version("Live", 1_600_000_000),
    "/Content/old/Data/B": version("Newer", 1_700_000_000),
    "/Content/old/Data/C": version("Unused", 0, 1_500_000_000),
  });
  const { code, listed } = await move(shop);
  expect(code).toBe(1);
  const stored = await objects();
  expect(stored["/Odd/a"].fields).toEqual({
    id: "a",
    code: "9007199254740993",
    note: "caf\uFFFD",
    "note.base64": "Y2Fm6Q==",
    photo: "AP8=",
    name: "Straße",
  });
  expect(stored["/Odd/b"].fields).toMatchObject({ code: 7, note: "a\uFFFDb", name: "strasse" });
  for (const name of ["/Odd/b/photo", "/Odd/.. ", "/Odd/../Parts/p", "/Customers/custom"])
    expect(listed("skipped")).toContain(name);
  for (const words of ["2^53", "maxlength", "not declared unique", "not UTF-8", "blobs"])
    expect(listed("data")).toContain(words);
  expect(listed("login")).toContain("/Customers/twin");
  expect(await logsIn("bo@example.com", "bo-pass")).toBe(true);
  expect((await plinth.content.getContent({ name: "old" })).version.text).toBe("Live");
  expect((await plinth.content.listEarlierDrafts({ name: "old" })).drafts).toHaveLength(1);
  const again = await move(shop);
  expect(Object.values(again.counts).flatMap(Object.keys)).not.toContain("kept");

  await move(shop, "--encoding latin1");
  expect((await objects())["/Odd/a"].fields.note).toBe("café");
});

test("a list /Users is not opened to sign-ups, types may share it, and an unreadable condition lets nobody in", async () => {
  const { plinth, move, logsIn } = await newMove({});
  const type = { list_uri: "Users/", pass_prop: "pw", pass_encrypt: "md5" };
  const site = {
    config: { identify_user: { Member: type, admin: { ...type, user_condition: { $perl: "code" } } } },
    lists: { "/Users": { key: "id", fields: { pw: binary() } } },
    objects: { "/Users/u1": { pw: bareMd5("pw") } },
  };
  expect((await move(site)).code).toBe(0);
  expect([await logsIn("u1", "pw", "member"), await logsIn("u1", "pw", "admin")]).toEqual([true, false]);
  expect((await plinth.identity.getUserType({})).userType).toMatchObject({
    collection: "/PlinthUsers",
    openSignup: false,
  });
  expect((await move(site)).counts["user type"]).toEqual({ unchanged: 3 });
});

test("the templates give write_on_get and editors, and their problems are listed", async () => {
  const guard = `<%IdentifyUser mode="check" type="customer" anonymous.path="/bits/footer" stop%>`;
  const { plinth, cli, write } = await newMove({
    ...TEMPLATES,
    "site/bits/guard": guard,
    "site/publish.html": `<%Page path="/bits/guard"%><FORM ACTION="<%URL%>"><%Content mode="content-publish-all"%>`,
    "site/login.html": `<form action="<%URL%>" method="post"><%IdentifyUser mode="login" type="customer" username="a"%>`,
    "site/logout.html": `<%IdentifyUser mode="logout" type="customer"%>`,
    "site/price.html": Buffer.from("caf\xe9\r\n<%Price%>", "latin1"),
    "site/broken.html": "<%Page",
    "site/dot.gif": Buffer.from("GIF89a\x01\0\x01\0\x80\0\0", "latin1"),
  });
  const shop = newShop();
  shop.config.charset = "ISO-8859-1";
  write("d.jsonl", dumpOf({ ...shop, own_objects: ["Web::Price"], template_folders: ["system", "site"] }));
  const { code, stdout } = await cli("import xao d.jsonl");
  expect(code).toBe(1);
  for (const words of ["Web::Price", "/price.html:2:", "/dot.gif", "/broken.html"]) expect(stdout).toContain(words);
  expect(stdout).toMatch(/\nNext: plinth pages serve --site \w+ --objects objects.mjs\n$/);
  write("old/templates/dot.gif", Buffer.from("GIF89a\x01\0\x01\0\x80\0\0", "latin1"));
  const withProject = await cli("import xao d.jsonl --templates system --templates site --templates old/templates");
  expect(withProject.stdout).toMatch(/--project \S+\/old\n$/);
  const { config } = (await plinth.sites.getSite({})).site;
  expect(config).toMatchObject({ write_on_get: ["/logout.html", "/publish.html"], editors: ["customer"] });
  expect((await plinth.pages.getTemplate({ path: "/price.html" })).template.text).toBe("café\r\n<%Price%>");
});

test("a wrong or damaged file, or a missing folder, is refused before anything is written", async () => {
  const { cli, write, everything } = await newMove({});
  const whole = dumpOf(newShop());
  const lines = whole.trimEnd().split("\n");
  const empty = await everything();
  for (const [content, problem] of [
    ["", "it is empty"],
    ["email,password\nann,KEY-ANN", "not a dump"],
    [Buffer.of(0x1f, 0x8b, 8, 0xff), "not a dump"],
    ['{"path":"/Teas/t1","fields":{}}', "not a dump"],
    [whole.replace('"format":1', '"format":2'), "format 2"],
    [lines.slice(0, -1).join("\n"), "cut short"],
    [whole.slice(0, whole.indexOf("KEY-ANN") + 8), "cut short"],
    [lines.toSpliced(-2, 1).join("\n"), "its last record counts"],
    [whole.replace("/Teas/t2", "/Teas/t1"), "twice"],
    [whole + whole, "follows the dump's last record"],
    [dumpOf({ ...newShop(), template_folders: ["absent"] }), "--templates"],
  ]) {
    write("d.jsonl", content);
    const { code, stderr } = await cli("import xao d.jsonl");
    expect([code > 0, stderr]).toEqual([true, expect.stringContaining(problem)]);
    expect(stderr).not.toContain("KEY-ANN");
  }
  expect(await everything()).toEqual(empty);
});

test("a project's whole folder, or folders in the wrong order, are refused", async () => {
  const files = { "xao/templates/a": "", "xao/shop/templates/a": "", "xao/shop/objects/Config.pm": "secret" };
  const { cli, move, everything } = await newMove(files);
  const empty = await everything();
  for (const [flags, problem] of [
    ["--templates xao/shop", /Did you mean \S+xao.shop.templates\?/],
    ["--templates xao", /Did you mean \S+xao.shop.templates\?/],
    ["--templates xao/shop/templates --templates xao/templates", /Name it before/],
  ])
    expect(await move(newShop(), flags)).toMatchObject({ code: 2, stderr: expect.stringMatching(problem) });
  expect((await cli("templates push xao/shop")).stderr).toContain("code and secrets");
  expect(await everything()).toEqual(empty);
});

test("a later run needs the journal and the same project", async () => {
  const { plinth, cli, write, move } = await newMove({});
  await move(newShop());
  expect((await move({ ...newShop(), name: "other" })).stderr).toContain("imported from the project shop");
  await plinth.objectStore.putObject({ path: "/Teas/t1", fields: { price: 99 } });
  await plinth.identity.setPassword({ userType: "customer", userId: "ann", password: PASSWORD });
  write("elsewhere/d.jsonl", dumpOf(newShop()));
  expect((await cli("import xao elsewhere/d.jsonl")).stderr).toContain("--journal");
  expect((await cli("import xao elsewhere/d.jsonl --journal d.jsonl")).stderr).toContain("is not the journal");
  const { json } = await cli("import xao elsewhere/d.jsonl --journal new.journal --json");
  const conflicts = json[0].findings.filter(({ topic }) => topic === "conflict").flatMap(({ examples }) => examples);
  expect(conflicts).toEqual(["/Teas/t1", "/Customers/ann (customer)"]);
});

test("an interrupted import is completed by the next run", async () => {
  const { plinth, move, objects, logsIn } = await newMove();
  const shop = newShop();
  for (let at = 0; at < 2500; at++) shop.objects[`/Teas/t2/Sizes/s${at}`] = { grams: at };
  const signals = new EventEmitter();
  const changes = plinth.objectStore.watch({ path: "/Teas/t1" })[Symbol.asyncIterator]();
  await changes.next();
  const running = move(shop, "", { signals });
  while (!(await changes.next()).value.change);
  signals.emit("SIGINT");
  await changes.return();
  expect(await running).toMatchObject({ code: 130, stderr: expect.stringContaining("Run it again") });
  const { code, counts } = await move(shop);
  expect([code, counts.object.created + counts.object.unchanged]).toEqual([0, 2507]);
  expect(Object.keys(await objects())).toHaveLength(2507);
  expect(await logsIn("ann@example.com", "päss")).toBe(true);
});

test("a DiskMap agrees with a Map as it grows", () => {
  const [disk, memory] = [new DiskMap(), new Map()];
  for (let at = 0, seed = 1; at < 30_000; at++) {
    seed = (seed * 48271) % 2147483647;
    const [key, value] = [`é${seed % 12_000}`, "v".repeat(seed % 33)];
    if (disk.set(key, value) !== (memory.get(key) || undefined)) throw new Error(`step ${at} lost ${key}`);
    memory.set(key, value);
  }
  expect([...memory.keys()].map((key) => disk.get(key) ?? "")).toEqual([...memory.values()]);
  disk.close();
});
