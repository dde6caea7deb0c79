import { execFile, spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { connect as dial } from "node:net";
import { Writable } from "node:stream";
import { createServer } from "node:tls";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { connectOptions } from "../../server/dist/cli/shell/connection.js";
import { Interruption } from "../../server/dist/cli/shell/interruption.js";
import { hasOpenssl, selfSigned } from "../support/certificates.ts";
import { newWorkspace, runCli } from "../support/cli.ts";
import { ROOT_KEY, sharedAddress, uniqueName } from "../support/plinth.ts";
import { MAIN } from "../support/server-process.mjs";

const NO_KEY = { PLINTH_ROOT_KEY: "" };

test("every command's help has an example", async () => {
  const seen = [];
  async function visit(path) {
    const { code, stdout } = await runCli([...path, "--help"]);
    expect([code, stdout], path.join(" ")).toEqual([0, expect.stringMatching(/Examples?:\n.*plinth /)]);
    seen.push(path.join(" "));
    for (const [, name] of (stdout.split("Commands:\n")[1]?.split("\n\n")[0] ?? "").matchAll(/^ {2}(\w[\w-]*)/gm))
      if (name !== "help") await visit([...path, name]);
  }
  await visit([]);
  expect(seen).toEqual(expect.arrayContaining(["serve", "content publish", "mirrors run"]));
});

test.each([
  ["sites", 2, "Usage:"],
  ["sites lst", 2, "did you mean list?"],
  ["serve --site a", 2, "environment variables"],
  ["sites list --address a:b:c", 2, "is not host:port"],
  ["sites list --retries=-1", 2, "whole number"],
  ["sites list --site=", 2, "is not a site's name"],
  ["sites list --tls-cert a.pem", 2, "go together"],
  ["sites list --key-file missing", 1, "ENOENT"],
  ["objects export / --out all.xlsx", 2, "names a workbook"],
  ["sites create Big", 1, "name"],
  ["sites list --key wrong", 4, "key"],
  ["sites get nowhere", 5, "nowhere"],
  ["keys create --scope * --expires 2040-02-30T00:00Z", 2, "with its zone"],
  ["keys create --scope * --expires 2040-02-03T00:00", 2, "with its zone"],
])("`%s` exits with %i", async (args, code, message) => {
  expect(await runCli(args)).toEqual({ code, stdout: "", stderr: expect.stringContaining(message) });
});

test("with --json an error is JSON, with its reason", async () => {
  expect((await runCli("sites get nowhere --json")).errors).toMatchObject([
    { error: { status: "NOT_FOUND", reason: "ERROR_REASON_NOT_FOUND", metadata: { name: "nowhere" } } },
  ]);
  expect((await runCli("--json sites lst")).errors).toMatchObject([{ error: { message: expect.any(String) } }]);
});

test("a server that hangs up is named, and exits with 3", async () => {
  const server = createServer().on("connection", (socket) => socket.destroy());
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const address = `127.0.0.1:${server.address().port}`;
  const { code, stderr } = await runCli(`sites create a --address ${address} --retries 0`);
  expect([code, stderr]).toEqual([
    3,
    expect.stringMatching(new RegExp(`^plinth: Cannot reach Plinth at ${address}.*\n$`)),
  ]);
});

test.runIf(hasOpenssl)("an unreachable server's likely cause is named", async () => {
  const server = createServer({ ...selfSigned("DNS:localhost"), ALPNProtocols: ["h2"] });
  await once(server.listen(0, "localhost"), "listening");
  onTestFinished(() => server.close());
  const address = `localhost:${server.address().port}`;
  const why = async (rest) => (await runCli(`sites list --retries 0 --address ${rest}`)).stderr;
  expect(await why(address)).toMatch(/^plinth: Cannot reach Plinth at localhost.* uses TLS, add --tls.\n$/);
  expect(await why(`${address} --tls`)).toMatch(/not trusted \(self.signed.*--tls-ca/);
  expect(await why(`localhost:${sharedAddress.split(":")[1]} --tls`)).toMatch(/server (has none|may have no TLS)/);
  await once(server.close(), "close");
  expect(await why(address)).toContain("Nothing listens there");
});

test("the root key is found on disk, for a loopback address only", async () => {
  const { cli, folder } = await newWorkspace({ "plinth-data/root-key": `${ROOT_KEY}\n`, "other/root-key": "wrong" });
  expect((await cli("keys current", { env: NO_KEY })).stdout).toContain("the root key");
  expect((await cli("keys current", { env: { ...NO_KEY, PLINTH_DATA_DIR: "other" } })).code).toBe(4);
  expect((await cli("keys current", { env: { ...NO_KEY, PLINTH_DATA_DIR: "none" } })).stderr).toContain("PLINTH_KEY");
  // Only the options are made; nothing is dialled.
  const options = (address) => connectOptions({ address }, { env: {}, cwd: folder });
  for (const address of ["localhost", "[::1]:1", "0.0.0.0:1", "https://127.0.0.2"])
    expect(options(address).key).toBe(ROOT_KEY);
  for (const address of ["plinth.example:1", "127.0.0.1.example", "localhost.example", "192.0.2.1:1"])
    expect(() => options(address)).toThrow("only to a loopback address");
});

test.runIf(hasOpenssl)("it reaches a TLS proxy that asks for a certificate", async () => {
  const [own, visitor] = [selfSigned("DNS:localhost"), selfSigned("IP:127.0.0.1")];
  const proxy = createServer({ ...own, ca: visitor.cert, requestCert: true, ALPNProtocols: ["h2"] }, (socket) => {
    const onward = dial(Number(sharedAddress.split(":")[1]), "127.0.0.1");
    socket
      .on("error", () => onward.destroy())
      .pipe(onward.on("error", () => socket.destroy()))
      .pipe(socket);
  });
  await once(proxy.listen(0, "localhost"), "listening");
  onTestFinished(() => proxy.close());
  const { cli } = await newWorkspace({ ca: own.cert, cert: visitor.cert, key: visitor.key });
  const create = `keys create --scope images:use --address localhost:${proxy.address().port}`;
  expect((await cli(`${create} --tls-ca ca --tls-cert cert --tls-key key`)).code).toBe(0);
  expect((await cli(`${create} --tls --tls-cert cert --tls-key key --retries 0`)).code).toBe(3);
});

test("a site is created, configured and deleted", async () => {
  const name = uniqueName();
  expect((await runCli(`sites create ${name} --config {"a":1,"b":2}`)).code).toBe(0);
  const update = async (rest) => (await runCli(`sites update ${name} --json --config ${rest}`)).json[0].config;
  expect(await update('{"b":null,"c":3}')).toEqual({ a: 1, c: 3 });
  expect(await update('{"d":4} --replace')).toEqual({ d: 4 });
  await Promise.all(["e", "f", "g"].map((key) => update(`{"${key}":5}`)));
  expect(await update("{}")).toEqual({ d: 4, e: 5, f: 5, g: 5 });
  await update('{"d":{"x":1,"y":{"p":1,"q":2},"list":[1,2]}}');
  expect((await update('{"d":{"y":{"q":null,"r":{"s":null}},"list":[3]}}')).d).toEqual({
    x: 1,
    y: { p: 1, r: {} },
    list: [3],
  });
  expect((await runCli("sites list")).stdout).toMatch(new RegExp(`^${name} +\\d{4}-`, "m"));
  expect((await runCli(`sites delete ${name}`)).code).toBe(2);
  expect((await runCli(`sites get ${name} --json`)).json).toMatchObject([{ name }]);
  expect((await runCli(`sites delete ${name} --yes`)).code).toBe(0);
  expect((await runCli(`sites get ${name}`)).code).toBe(5);
});

test("a key is created, used and revoked", async () => {
  const { cli, write, plinth } = await newWorkspace();
  write("key", (await cli("keys create --scope images:use,content:read --expires 2d")).stdout);
  const [{ site, apiKey }] = (await cli("keys current --key-file key --json")).json;
  expect([site, apiKey.scopes.toSorted()]).toEqual([plinth.site, ["content:read", "images:use"]]);
  expect((new Date(apiKey.expireTime) - Date.now()) / 86_400_000).toBeCloseTo(2);
  expect((await cli("keys list --key-file key")).code).toBe(4);
  expect((await cli(["keys", "get", apiKey.id, "--json"])).json).toEqual([apiKey]);
  await cli(["keys", "revoke", apiKey.id]);
  expect((await cli("keys list --json")).json).toEqual([]);
  expect((await cli("keys list --all")).stdout).toContain("revoked");
});

test("`keys revoke` asks what becomes of the keys that a key made", async () => {
  const { cli, plinth } = await newWorkspace();
  const { apiKey, secret } = await plinth.sites.createApiKey({ scopes: ["*"] });
  await cli("keys create --scope images:use", { env: { PLINTH_KEY: secret } });
  const made = (await cli("keys list --json")).json[1].id;
  const { code, stderr } = await cli(`keys revoke ${apiKey.id}`);
  expect([code, stderr]).toEqual([2, expect.stringMatching(new RegExp(`${made}.*--made-keys`))]);
  expect((await cli(`keys revoke ${apiKey.id} --made-keys revoke`)).stdout).toContain(made);
  expect((await cli("keys list --json")).json).toEqual([]);
});

test("a selected site need not exist for `sites create` and `sites list`", async () => {
  const env = { PLINTH_SITE: uniqueName() };
  for (const args of ["sites list", `sites create ${env.PLINTH_SITE}`])
    expect((await runCli(args, { env })).stderr).toBe("");
});

test("PLINTH_SITE is for the root key, and --site must agree with a site's key", async () => {
  const { cli, plinth } = await newWorkspace();
  const { secret } = await plinth.sites.createApiKey({ scopes: ["images:use"] });
  const env = { PLINTH_KEY: secret, PLINTH_SITE: "default" };
  expect((await cli("keys current --json", { env })).json).toMatchObject([{ site: plinth.site }]);
  expect((await cli("keys current --site default", { env })).code).toBe(4);
  expect((await cli("keys current --json", { env: { PLINTH_KEY: ROOT_KEY } })).json[0].site).toBe(plinth.site);
});

test.each([
  ["objects import - /P", { stored: 1000, done: [2, 1001] }, { stored: 1, skipped: 1000 }, 1001],
  ["users import -", { stored: 200, done: [2, 201] }, { stored: 1, skipped: 200 }, 201],
])("Ctrl-C in `%s` says what was stored", async (command, account, rest, length) => {
  const { cli } = await newWorkspace();
  const stdin = ["email", ...Array.from({ length }, (_, at) => `u${at}@example.com`)].join("\n");
  // The signal comes once the first batch is on its way.
  const signals = new EventEmitter();
  const { check } = Interruption.prototype;
  const spy = vi.spyOn(Interruption.prototype, "check").mockImplementationOnce(function () {
    check.call(this);
    signals.emit("SIGINT");
  });
  onTestFinished(() => spy.mockRestore());
  const { code, errors } = await cli(`${command} --json`, { stdin, signals });
  expect([code, errors.at(-1).error]).toMatchObject([
    130,
    { ...account, message: expect.stringMatching(/^Interrupted/) },
  ]);
  expect(signals.eventNames()).toEqual([]);
  expect((await cli(`${command} --json`, { stdin })).json).toMatchObject([rest]);
});

test("stored text cannot steer a terminal", async () => {
  const { cli, plinth } = await newWorkspace();
  const label = "a\x1b]0;title\x07\x9b2J\r\n\u202eb";
  await plinth.sites.createApiKey({ scopes: ["images:use"], label });
  await plinth.sites.setSiteConfig({ config: { [label]: label } });
  for (const args of ["keys list", "keys list --json", "sites get", `keys revoke ${label}`, label]) {
    const { stdout, stderr } = await cli(args);
    expect(stdout + stderr).toContain("title");
    expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect((await cli("keys list --json")).json[0].label).toBe(label);
});

test("a full disk under standard output is a failure", async () => {
  const stdout = new Writable({ write: (_chunk, _encoding, done) => done(new Error("ENOSPC")) });
  expect(await runCli("sites list", { stdout })).toMatchObject({ code: 1, stderr: "plinth: ENOSPC\n" });
});

const env = { PLINTH_GRPC_ADDRESS: sharedAddress, PLINTH_ROOT_KEY: ROOT_KEY };

test("a reader that leaves early is no failure", async () => {
  const child = spawn(process.execPath, [MAIN, "sites", "list", "--json"], { env });
  child.stdout.destroy();
  expect(await Promise.all([child.stderr.toArray(), once(child, "close")])).toEqual([[], [0, null]]);
});

test("a client command loads none of the server's libraries", async () => {
  const script = `import { createRequire } from "node:module";
    process.on("exit", () => console.log(Object.keys(createRequire(process.cwd()).cache).join()));`;
  const args = ["--import", `data:text/javascript,${encodeURIComponent(script)}`, MAIN, "keys", "current"];
  const { stdout } = await promisify(execFile)(process.execPath, args, { env });
  expect(stdout).toContain("grpc-js");
  expect(stdout).not.toMatch(/node_modules\/(pg|pino|sharp)\//);
});
