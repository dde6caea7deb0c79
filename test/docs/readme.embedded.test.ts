import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import sharp from "sharp";
import { expect, onTestFinished, test } from "vitest";
import { client, newFolder, newSite, scratch } from "../support/plinth.ts";
import { SECRET } from "../support/server-process.mjs";
import { read, samples } from "./markdown.ts";
import { canRun, isStart, newReader, withoutSettings } from "./reader.ts";

const blocks = samples("README.md", "sh");

test.each(blocks.filter(isStart))("`npm start` serves, and tells where the root key is", async ({ code }) => {
  // Installing and building again would change files under the other tests. `npm test` has just done the same.
  const { scripts } = JSON.parse(read("package.json"));
  expect(scripts.prestart).toBe(scripts.pretest);

  const cwd = newFolder();
  for (const name of ["package.json", "server"]) symlinkSync(resolve(name), join(cwd, name));
  cpSync(join(scratch, "template"), join(cwd, "plinth-data"), { recursive: true });
  const env = {
    ...withoutSettings(process.env),
    npm_config_ignore_scripts: "true",
    npm_config_update_notifier: "false",
    PLINTH_GRPC_ADDRESS: "127.0.0.1:0",
    PLINTH_HTTP_ADDRESS: "127.0.0.1:0",
    PLINTH_SECRET: SECRET,
  };
  const shell = spawn("sh", ["-c", code], { cwd, env, detached: true });
  const closed = once(shell, "close");
  let printed = "";
  onTestFinished(async () => {
    if (shell.exitCode === null) process.kill(-shell.pid, "SIGKILL");
    await closed;
  });
  for (const stream of [shell.stdout, shell.stderr]) stream.on("data", (text) => (printed += text));
  await expect.poll(() => printed, { timeout: 80_000 }).toMatch(/Root key +in \S*plinth-data\/root-key\n/);

  const root = client({ address: /gRPC +(\S+:\d+)/.exec(printed)[1], key: read(join(cwd, "plinth-data/root-key")) });
  expect((await root.sites.getCaller({})).scopes).toContain("root");
});

const resizes = blocks.filter((block) => block.code.includes("small.jpg") && canRun(block));

test.each(resizes)("the README resizes a photo, way %$", async (block) => {
  const reader = await newReader(await newSite());
  await reader.runSh([block]);
  const small = await sharp(join(reader.cwd, "small.jpg")).metadata();
  expect(small).toMatchObject({ format: "jpeg", width: 720, height: 480 });
});

test("the README stores an object and reads it with curl", async () => {
  const reader = await newReader(await newSite());
  const [printed] = await reader.runSh(blocks.filter(({ code }) => code.includes("--json")));
  expect(printed.match(/"fields":\{"price":4\.5\}/g)).toHaveLength(2);
});
