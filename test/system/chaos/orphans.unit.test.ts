import { fork } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { parentOf } from "../../../scripts/chaos/server.mjs";

test.runIf(process.platform === "linux")("a worker whose task never yields ends with its server", async () => {
  const server = fork(new URL("busy-worker.mjs", import.meta.url), { execArgv: [], silent: true });
  const worker = Number(String(await once(server.stdout, "data")));
  expect(parentOf(worker)).toBe(server.pid);
  server.kill("SIGKILL");
  await expect.poll(() => parentOf(worker)).toBeUndefined();
});
