import { EventEmitter, once } from "node:events";
import { symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { ANN, PASSWORD, password } from "../support/identity.ts";
import { put } from "../support/pages.ts";

const GIF = Buffer.from("GIF89a\x01\0\x01\0\x80\0\0", "latin1");

/** Starts the command on a free port. `stop` sends SIGTERM, and returns the command's result. */
async function serve({ cli }, args = [], options = {}) {
  const [signals, stdout] = [new EventEmitter(), new PassThrough()];
  const result = cli(["pages", "serve", "--listen", "127.0.0.1:0", ...args], { signals, stdout, ...options });
  const failed = result.then(({ stderr }) => Promise.reject(new Error(stderr)));
  const url = /http:\S+/.exec(await Promise.race([once(stdout, "data"), failed]))[0];
  const stop = () => {
    signals.emit("SIGTERM");
    return result;
  };
  onTestFinished(stop);
  return { url, stop, get: (path, init = {}) => fetch(url + path, { redirect: "manual", ...init }) };
}

/** Sends the path as it is, where fetch would resolve its dots. */
async function rawGet(url, path) {
  const [response] = await once(request(url, { path }).end(), "response");
  return { status: response.statusCode, text: await text(response) };
}

test("static files have types, validators and ranges, and a template comes first", async () => {
  const workspace = await newWorkspace({
    "public/a.css": "0123456789",
    "public/prices [1] ü%.csv": "a,b",
    "public/docs/index.html": "Docs",
    "public/both.html": "file",
    "more/robots.txt": "Robots",
  });
  await put(workspace.plinth, { "/both.html": "template" });
  const { get } = await serve(workspace, ["--static", "public", "--static", "more"]);
  const css = await get("/a.css");
  expect([css.status, await css.text()]).toEqual([200, "0123456789"]);
  expect(Object.fromEntries(css.headers)).toMatchObject({ "content-type": "text/css", "cache-control": "no-cache" });
  expect((await get("/a.css", { headers: { "if-none-match": css.headers.get("etag") } })).status).toBe(304);
  const part = await get("/a.css", { headers: { range: "bytes=2-4" } });
  expect([part.status, part.headers.get("content-range"), await part.text()]).toEqual([206, "bytes 2-4/10", "234"]);
  expect((await get("/a.css", { headers: { range: "bytes=20-" } })).status).toBe(416);
  expect((await get("/a.css", { method: "HEAD" })).headers.get("content-length")).toBe("10");
  expect((await get("/a.css", { method: "POST" })).status).toBe(405);
  expect((await get(`/${encodeURIComponent("prices [1] ü%.csv")}`)).headers.get("content-type")).toBe("text/csv");
  expect((await get("/docs?a=1")).headers.get("location")).toBe("/docs/?a=1");
  for (const [path, expected] of Object.entries({
    "/docs/": "Docs",
    "/both.html": "template",
    "/robots.txt": "Robots",
  }))
    expect(await (await get(path)).text()).toBe(expected);
});

test("no path reaches a file outside the folder, a dot file or a denied file", async () => {
  const names = [
    "outside.txt",
    "public/.env",
    "public/.git/config",
    "public/a/bits/x.txt",
    "public/db.inc",
    "public/x.html",
  ];
  const workspace = await newWorkspace({
    ...Object.fromEntries(names.map((name) => [name, "SECRET"])),
    "public/.well-known/security.txt": "Open",
  });
  symlinkSync(join(workspace.folder, "outside.txt"), join(workspace.folder, "public/link.txt"));
  symlinkSync(workspace.folder, join(workspace.folder, "public/up"));
  await workspace.plinth.sites.setSiteConfig({ config: { path_deny_table: { "\\.inc$": 1, "x\\.html$": 1 } } });
  const { url } = await serve(workspace, ["--static", "public"]);
  const outside = [
    "/../outside.txt",
    "/%2e%2e/outside.txt",
    "/..%2foutside.txt",
    "/..%5coutside.txt",
    "/up/outside.txt",
  ];
  const hidden = ["/link.txt", "/.env", "/%2eenv", "/.git/config", "/a/bits/x.txt", "/a//%62its/x.txt", "/a%00.txt"];
  for (const path of [...outside, ...hidden, "/db.inc", "/db.in%63", "/db.inc/", "/db.inc%0a", "/x"]) {
    const { status, text } = await rawGet(url, path);
    expect([400, 404], path).toContain(status);
    expect(text, path).not.toContain("SECRET");
  }
  expect((await rawGet(url, "/.well-known/security.txt")).text).toBe("Open");
});

test("of the project's folder, only mapped files and binary templates are served", async () => {
  const workspace = await newWorkspace({
    "old/htdocs/css/a.css": "A",
    "old/htdocs/b.css": "B",
    "out/c.css": "C",
    "old/templates/dot.gif": GIF,
    "old/templates/a/bits/dot.gif": GIF,
    "old/templates/source.html": "<%Page%>",
  });
  const path_mapping_table = {
    "/css": { type: "maptodir", directory: "htdocs", max_age: 60, headers: { "X-Old": "yes" } },
    "/out": { type: "maptodir", directory: ".." },
  };
  await workspace.plinth.sites.setSiteConfig({ config: { path_mapping_table, charset: "ISO-8859-1" } });
  const { get, stop } = await serve(workspace, ["--project", "old"]);
  const css = await get("/css/a.css");
  expect(await css.text()).toBe("A");
  expect(Object.fromEntries(css.headers)).toMatchObject({
    "cache-control": "max-age=60",
    "content-type": "text/css; charset=windows-1252",
    "x-old": "yes",
  });
  expect(Buffer.from(await (await get("/dot.gif")).arrayBuffer())).toEqual(GIF);
  for (const path of ["/css/none.css", "/b.css", "/htdocs/b.css", "/source.html", "/a/bits/dot.gif"])
    expect((await get(path)).status).toBe(404);
  expect((await get("/out/c.css")).status).toBe(500);
  expect((await stop()).stderr).toContain('the folder "..", which is outside --project');
});

test("objects come from a module, failures are logged, and a stop lets a request finish", async () => {
  const workspace = await newWorkspace({
    "objects.mjs": `export default {
      Twice: ({ text }) => text + text,
      async Slow() { globalThis.onSlowObject(); await new Promise((done) => setTimeout(done, 200)); return "done"; },
    };
    export const prepare = (request) => ({ params: { METHOD: request.method } });`,
  });
  await put(workspace.plinth, {
    "/a.html": '<%Twice text="<$METHOD$>"%>',
    "/b.html": "<%Nope%>",
    "/c.html": "<%Slow%>",
  });
  const { url, get, stop } = await serve(workspace, ["--objects", "objects.mjs"]);
  expect(await (await get("/a.html")).text()).toBe("GETGET");
  expect((await get("/b.html?password=hush")).status).toBe(500);
  const stopped = new Promise((resolve) => {
    globalThis.onSlowObject = () => resolve(stop());
  });
  expect(await (await get("/c.html")).text()).toBe("done");
  const { code, stderr } = await stopped;
  expect(code).toBe(0);
  expect(stderr).toMatch(/GET \/b.html failed: \/b.html, line 1, column 1: there is no variable or object "Nope"/);
  expect(stderr).not.toContain("hush");
  await expect(rawGet(url, "/a.html")).rejects.toThrow(/ECONNREFUSED|ECONNRESET|socket hang up/);
});

test("a login records the connection's address, and an oversized form gets its status", async () => {
  const workspace = await newWorkspace();
  const { plinth } = workspace;
  const { user } = await plinth.identity.createUser({ fields: { email: ANN.name }, credential: password(PASSWORD) });
  const login = `<%IdentifyUser mode="login" username="${ANN.name}" password={<%CgiParam name="p"%>}%>`;
  await put(plinth, { "/login.html": login });
  const { get } = await serve(workspace, ["--max-body-bytes", "100"]);
  const post = (p) =>
    get("/login.html", {
      method: "POST",
      body: new URLSearchParams({ p }),
      headers: { "x-forwarded-for": "192.0.2.1" },
    });
  expect((await post("x".repeat(200_000))).status).toBe(413);
  expect((await post(PASSWORD)).headers.getSetCookie()).toHaveLength(1);
  const { sessions } = await plinth.identity.listSessions({ userId: user.id });
  expect(sessions.map(({ clientAddress }) => clientAddress)).toEqual(["127.0.0.1"]);
});

test("the command names missing scopes, an old base_url and wrong options", async () => {
  const workspace = await newWorkspace({
    "empty.mjs": "",
    "perl.mjs": 'export default { "Web::Price": () => "" }',
    "old/objects/Config.pm": "",
  });
  const { plinth, cli } = workspace;
  const envOf = async (scopes) => ({ PLINTH_KEY: (await plinth.sites.createApiKey({ scopes })).secret });
  const limited = await serve(workspace, [], { env: await envOf(["pages:render", "content:read"]) });
  const { stderr } = await limited.stop();
  expect(stderr).toContain("content:preview (previews)");
  expect(stderr).not.toContain("content:read");
  expect(await cli("pages serve", { env: await envOf(["content:read"]) })).toMatchObject({ code: 4 });

  const path_mapping_table = { "/css": { type: "maptodir", directory: "htdocs" } };
  await plinth.sites.setSiteConfig({ config: { base_url: "http://old.example", path_mapping_table } });
  expect((await (await serve(workspace, ["--project", "old"])).stop()).stderr).toMatch(/does not exist.*no templates/s);
  await plinth.pages.putTemplate({ path: "/index.html", text: '<%Price net="1"%>' });
  const { url, stop } = await serve(workspace);
  for (const [args, message] of [
    [`--listen ${new URL(url).host}`, "Cannot listen"],
    ["--listen 8080", "a host and a port"],
    ["--max-body-bytes 99000000", "message_bytes"],
    ["--static none", "not a folder"],
    ["--objects none.mjs", "Cannot load"],
    ["--objects perl.mjs", "without Web::"],
    ["--static old", "Give it as --project"],
    ["--objects empty.mjs", "exports no objects"],
    ["--trusted-origin pay.example", "must be like"],
  ])
    expect(await cli(`pages serve ${args}`)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect((await stop()).stderr).toMatch(/base_url is http:..old.example.*without --project.*give: Price/s);
});
