// Runs the packed SDK in workerd, the runtime of Cloudflare Workers.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { beforeAll, expect, test } from "vitest";
import { noisePng } from "../support/delivery.ts";
import { newKey, newSite, sharedAddress } from "../support/plinth.ts";
import { freePort } from "../support/postgres.mjs";
import { NPM_SETTINGS, projectAfter, shell } from "./support.ts";

const TOOLS = "workerd@1.20261217.1 esbuild@0.28.2";

const site = await newSite();
let project: string;
let workerUrl: string;

const bundle = (conditions, options = "") =>
  shell(`npx esbuild worker.mjs --bundle --format=esm --conditions=${conditions} ${options}`, project);

beforeAll(async () => {
  project = await projectAfter("The SDK");
  await shell(`npm install ${TOOLS}`, project, NPM_SETTINGS);
  cpSync("test/packaging/edge", project, { recursive: true });
  // These are the conditions that Wrangler gives esbuild.
  await bundle("workerd,worker,browser", "--outfile=bundle.js");
  const { key } = await newKey(site, ["*"]);
  const workerd = spawn("node_modules/.bin/workerd", ["serve", "config.capnp", "--control-fd=1"], {
    cwd: project,
    env: { ...process.env, ADDRESS: sharedAddress, KEY: key },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [listening] = await once(createInterface({ input: workerd.stdout }), "line");
  workerUrl = `http://127.0.0.1:${JSON.parse(listening).port}`;
  return () => workerd.kill();
});

const post = (task, body = undefined, headers = {}) => fetch(`${workerUrl}/${task}`, { method: "POST", body, headers });
const run = async (task, body = undefined) => (await post(task, body)).json();

test("the runtime has nothing of Node", async () => {
  expect(await run("runtime")).toEqual({ agent: "Cloudflare-Workers", buffer: "undefined", process: "undefined" });
});

test.each(["workerd", "edge-light", "worker", "browser"])(
  "the condition %s alone gives the fetch entry",
  async (name) => {
    await bundle(name, "--platform=neutral --main-fields=main --outfile=other.js --metafile=meta.json");
    const inputs = Object.keys(JSON.parse(readFileSync(join(project, "meta.json"), "utf8")).inputs);
    expect(inputs).toContain("node_modules/plinth-sdk/dist/fetch.js");
    expect(inputs.filter((path) => /grpc-js|undici/.test(path))).toEqual([]);
  },
);

test("its types need no types of Node", async () => {
  const program = `import { connect } from "plinth-sdk/fetch";
    export const bytes: Uint8Array = await connect({ key: "" }).picture(new Blob()).toBuffer();`;
  writeFileSync(join(project, "typed.mts"), program);
  const tsc = `"${resolve("node_modules/.bin/tsc")}" --strict --module node16 --target es2022 --noEmit --listFiles`;
  expect(await shell(`${tsc} typed.mts`, project)).not.toContain("@types/node");
});

test("objects are written and found", async () => {
  expect(await run("objects")).toEqual([["sencha", 7]]);
});

test("an entry's rich text is rendered", async () => {
  expect(await run("entries")).toMatch(/^<p><em>Tea<\/em> © <img [^>]*srcset=/);
});

test("errors say what is wrong", async () => {
  const publicAddress = new URL(await site.picture({ blank: { width: 1, height: 1 } }).toUrl()).host;
  const closedAddress = `127.0.0.1:${await freePort()}`;
  const saying = (text) => ({ message: expect.stringContaining(text) });
  expect(await run("errors", JSON.stringify({ publicAddress, closedAddress }))).toMatchObject({
    isNotFound: true,
    refusal: { isPlinthError: true, status: "PERMISSION_DENIED", neverStarted: true, requestId: expect.any(String) },
    deadline: { status: "DEADLINE_EXCEEDED" },
    abort: { name: "TimeoutError" },
    noServer: { status: "UNAVAILABLE", ...saying("Is the server running") },
    wrongPort: saying("PLINTH_GRPC_ADDRESS"),
    path: saying("no local files"),
    tls: saying("Node build"),
  });
});

test("a watch yields changes as they happen", async () => {
  expect(await run("watch")).toEqual(["created first", "deleted first"]);
});

test("a page runs the worker's objects", async () => {
  expect(await run("page")).toBe("[1][2]");
});

test("the page handler takes a form", async () => {
  await site.pages.putTemplate({ path: "/served", text: '<%CgiParam name="tea"%><%Cookie name="a" value="1"%>' });
  const form = new FormData();
  form.append("tea", "煎茶 & <b>");
  const response = await post("served", form);
  expect([await response.text(), response.headers.getSetCookie()]).toEqual(["煎茶 &amp; &lt;b&gt;", ["a=1; Path=/"]]);
  expect((await post("served", new URLSearchParams({ tea: "x".repeat(1000) }))).status).toBe(413);
  expect((await post("served", form, { origin: "https://other.example" })).status).toBe(403);
});

test("an upload too large for one message is streamed, and one whose input fails is not stored", async () => {
  const count = async () => (await site.imageCache.listImages({})).images.length;
  const before = await count();
  expect(await run("failedUpload", await noisePng(16))).toMatchObject({ message: "The visitor has left" });
  const image = await noisePng(2400);
  const { imageId, ...result } = await run("upload", image);
  expect(result).toEqual({ width: 2400, resultType: "Uint8Array", resultBytes: 12 });
  expect((await site.imageCache.getImage({ imageId })).image.sizeBytes).toBe(image.length);
  expect(await count()).toBe(before + 1);
});

test("a visitor signs up, and is known by the cookie", async () => {
  const email = "reader@example.com";
  await site.identity.putUserType({ userType: { openSignup: true } });
  const first = await post("visit", JSON.stringify({ fields: { email }, password: "a long and rare password" }));
  expect(await first.json()).toEqual({ wasVerified: false, email });
  const next = await post("visit", undefined, { cookie: first.headers.get("set-cookie").split(";")[0] });
  expect(await next.json()).toEqual({ wasVerified: true, email });
});
