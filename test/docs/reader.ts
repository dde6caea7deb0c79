import { execFile, spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { expect } from "vitest";
import { quadrants } from "../support/images.ts";
import { newFolder, ROOT_KEY } from "../support/plinth.ts";
import { MAIN } from "../support/server-process.mjs";
import { patternOf } from "./markdown.ts";

const hasGrpcurl = Boolean(process.env.REQUIRE_GRPCURL) || !spawnSync("grpcurl", ["-version"]).error;
export const canRun = ({ code }) => hasGrpcurl || !code.includes("grpcurl");

/** It starts a server, and does not end. */
export const isStart = ({ code }) => /^(npm start|plinth serve)/.test(code);

export const withoutSettings = (env) =>
  Object.fromEntries(Object.entries(env).filter(([name]) => !name.startsWith("PLINTH_")));

const BLOCK_END = "\x1e";

/** A folder like a reader's: with a photo, the root key, the SDK and `plinth`, which act on `site`. */
export async function newReader({ address, site }, files = {}) {
  const [cwd, bin] = [newFolder(), newFolder()];
  for (const folder of ["node_modules", "plinth-data"]) mkdirSync(join(cwd, folder));
  for (const link of ["sdk", "node_modules/plinth-sdk"]) symlinkSync(resolve("sdk"), join(cwd, link));
  symlinkSync(resolve("."), join(cwd, "node_modules/plinth"));
  const photo = await quadrants(1500, 1000).jpeg().toBuffer();
  for (const [name, data] of Object.entries({ "photo.jpg": photo, "plinth-data/root-key": ROOT_KEY, ...files }))
    writeFileSync(join(cwd, name), data);
  writeFileSync(join(bin, "plinth"), `#!/bin/sh\nexec node '${MAIN}' "$@"\n`, { mode: 0o755 });
  const env = {
    ...withoutSettings(process.env),
    PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
    PLINTH_GRPC_ADDRESS: address,
    PLINTH_ROOT_KEY: ROOT_KEY,
    PLINTH_SITE: site,
    FORCE_COLOR: "0",
  };

  const run = (command, ...args) =>
    new Promise((done) => {
      const ended = (error, stdout, stderr) =>
        done({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr });
      execFile(command, args, { cwd, env, timeout: 80_000 }, ended).stdin.end();
    });

  return {
    cwd,

    /** Runs blocks as one module, with the client `plinth`. Each `console.log` must print the comment after it. */
    async runJs(blocks, prelude = "") {
      const code = blocks.map((block) => block.code).join("\n");
      const script = `
        import * as sdk from "plinth-sdk";
        const plinth = sdk.connect(${JSON.stringify({ address, key: ROOT_KEY, site })});
        ${prelude}
        ${code}
        plinth.close();`;
      writeFileSync(join(cwd, "sample.mjs"), script);
      const { status, stdout, stderr } = await run(process.execPath, "sample.mjs");
      expect(status, stderr).toBe(0);
      const stated = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, printed]) => printed);
      expect(stdout.split("\n").slice(0, -1)).toEqual(stated);
    },

    /** Runs blocks in one shell, and gives what each printed. A block must print its output, or if it shows none, succeed. */
    async runSh(blocks) {
      const parts = blocks.map(({ code, output }) => `set ${output ? "+e" : "-e"}\n${code}printf '${BLOCK_END}'\n`);
      const script = `exec 2>&1\n${parts.join("")}`.replaceAll("127.0.0.1:50051", address);
      const printed = (await run("sh", "-c", script)).stdout.split(BLOCK_END);
      for (const [at, { code, output }] of blocks.entries()) {
        expect(printed[at + 1], `${code}failed, with:\n${printed[at]}`).toBeDefined();
        if (output) expect.soft(printed[at], code).toMatch(patternOf(output));
      }
      return printed;
    },
  };
}
