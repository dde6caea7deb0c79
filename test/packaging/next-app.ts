import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { client, ROOT_KEY, scratch, sharedAddress } from "../support/plinth.ts";
import { freePort } from "../support/postgres.mjs";
import { MAIN } from "../support/server-process.mjs";
import { NPM_SETTINGS, sample, shell } from "./support.ts";

export const QUICK_START = "docs/start/nextjs.md";
const ENV = { ...NPM_SETTINGS, PLINTH_GRPC_ADDRESS: sharedAddress, NEXT_TELEMETRY_DISABLED: "1" };

/** Runs the quick start's set-up, and adds the probes. Returns the app's folder, and the root key's client for its site. */
export async function installExample() {
  const folder = mkdtempSync(join(scratch, "next-"));
  writeFileSync(join(folder, "plinth"), `#!/bin/sh\nexec node '${MAIN}' "$@"\n`, { mode: 0o755 });
  const commands = sample(QUICK_START, "Copy the example").replaceAll("/path/to/plinth", resolve("."));
  await shell(commands, folder, { ...ENV, PLINTH_ROOT_KEY: ROOT_KEY, PATH: folder + delimiter + process.env.PATH });
  const app = join(folder, "notes");
  cpSync("test/packaging/next-probes", join(app, "app/notes/probe"), { recursive: true });
  // The middleware guards /notes, and would clear the cookies of a test's own server.
  cpSync("test/packaging/next-login-probes", join(app, "app/probe"), { recursive: true });
  return { app, site: client({ site: "notes" }) };
}

/** Runs the commands under a heading of the quick start, the last of which serves the app, here on loopback. */
export async function serve(app, heading) {
  const port = await freePort();
  const script = `${sample(QUICK_START, heading).trim()} -- --hostname localhost --port ${port}`;
  // Vitest's NODE_ENV is "test", under which Next would not read .env.local.
  const env = { ...process.env, ...ENV, NODE_ENV: undefined };
  const child = spawn("sh", ["-ec", `exec 2>&1\n${script}`], { cwd: app, env, detached: true });
  const ended = once(child, "close");
  let printed = "";
  await new Promise((ready, reject) => {
    child.stdout.on("data", (text) => {
      printed += text;
      if (printed.includes("Ready in")) ready();
    });
    void ended.then(() => reject(new Error(`The app did not start:\n${printed}`)));
  });
  return {
    url: `http://localhost:${port}`,
    printed: () => printed,
    async stop() {
      process.kill(-child.pid, "SIGKILL");
      await ended;
    },
  };
}
