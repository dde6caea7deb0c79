// Installs Meilisearch from conda-forge, and runs it on loopback.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { freePort } from "../../test/support/postgres.mjs";

const PREFIX = fileURLToPath(new URL("peers/node_modules/.meilisearch", import.meta.url));
const PROGRAM = `${PREFIX}/bin/meilisearch`;
const START_ATTEMPTS = 300;

/** Returns its version, `call` for its API and `task` for a call that it queues, or undefined if it cannot be installed. */
export async function startMeilisearch(stage) {
  if (!existsSync(PROGRAM))
    spawnSync("micromamba", ["create", "-y", "-q", "-p", PREFIX, "-c", "conda-forge", "meilisearch"], {
      stdio: "inherit",
    });
  if (!existsSync(PROGRAM)) {
    console.log("  Meilisearch is skipped: micromamba is missing, or could not install it from conda-forge.");
    return undefined;
  }
  const port = await freePort();
  const options = ["--no-analytics", "--http-addr", `127.0.0.1:${port}`, "--log-level", "ERROR"];
  const child = spawn(PROGRAM, options, { cwd: stage.folder(), stdio: "ignore" });
  const exited = once(child, "exit");
  stage.defer(() => child.kill() && exited);
  const call = stage.jsonCall(port);
  let version;
  for (let attempt = 0; !version; attempt++) {
    assert.ok(attempt < START_ATTEMPTS, "Meilisearch did not start");
    version = await call("/version").catch(() => sleep(100));
  }

  async function task(path, body, method) {
    const { taskUid, message } = await call(path, { body, method });
    assert.notEqual(taskUid, undefined, message);
    for (;;) {
      const { status, error } = await call(`/tasks/${taskUid}`);
      assert.notEqual(status, "failed", error?.message);
      if (status === "succeeded") return;
      await sleep(100);
    }
  }
  return { version: version.pkgVersion, call, task };
}
