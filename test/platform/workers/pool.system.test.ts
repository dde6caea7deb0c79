import { expect, test } from "vitest";
import { TransformRequest } from "#gen/image_ops.js";
import { blank, endlessTask, transform } from "../../support/images.ts";
import { ownServer, refused } from "../../support/plinth.ts";
import { rawCall } from "../../support/wire.ts";

const small = blank({ width: 8, height: 8 });
const workers = (server) => server.log().flatMap(({ msg, worker }) => (msg === "worker started" ? [worker] : []));

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Starts a task that will not end by itself, and waits until it has a worker. */
async function occupy(server) {
  const known = workers(server).length;
  const controller = new AbortController();
  const call = server.root.imageOps.transform(endlessTask, { signal: controller.signal });
  call.catch(() => {});
  await expect.poll(() => workers(server).length).toBe(known + 1);
  return { call, pid: workers(server).at(-1), cancel: () => controller.abort() };
}

test("a killed child fails its one call, and is replaced", async () => {
  const server = await ownServer({ PLINTH_WORKERS: "1" });
  const { call, pid } = await occupy(server);
  const queued = transform(server.root, small);
  process.kill(pid, "SIGKILL");
  expect((await refused(call, "WORKER_FAILED")).status).toBe("UNAVAILABLE");
  expect((await queued).width).toBe(8);
  await expect
    .poll(() => server.log().find(({ msg }) => msg === "worker died"))
    .toMatchObject({ worker: pid, cause: "SIGKILL" });
});

test("a full queue answers OVERLOADED, while Inspect and refusals do not wait; cancelling frees the worker", async () => {
  const server = await ownServer({ PLINTH_WORKERS: "1", PLINTH_WORKER_QUEUE: "1" });
  const { pid, cancel } = await occupy(server);
  const calls = [transform(server.root, small), transform(server.root, small)];
  expect((await refused(Promise.race(calls), "OVERLOADED")).retryAfterMs).toBeGreaterThan(0);
  expect((await server.root.imageOps.inspect({ source: small })).info.width).toBe(8);
  await refused(transform(server.root, Buffer.from("no picture")), "IMAGE_UNREADABLE");

  cancel();
  expect((await Promise.any(calls)).width).toBe(8);
  expect(isRunning(pid)).toBe(false);
});

test("a passed deadline kills the child", async () => {
  const server = await ownServer({ PLINTH_WORKERS: "1" });
  const request = TransformRequest.encode(TransformRequest.create(endlessTask)).finish();
  const call = rawCall(server.root, "/plinth.v1.ImageOps/Transform", request, { "grpc-timeout": "2S" });
  expect((await refused(call, "DEADLINE_EXCEEDED")).code).toBe(4);
  await expect.poll(() => workers(server).map(isRunning)).toEqual([false]);
});

test("a task past the time limit is stopped", async () => {
  const server = await ownServer({ PLINTH_WORKERS: "1", PLINTH_MAX_JOB_SECONDS: "2" });
  const { call, pid } = await occupy(server);
  await refused(call, "LIMIT_EXCEEDED", { limit: "job_seconds", maximum: "2" });
  await expect.poll(() => isRunning(pid)).toBe(false);
});

test("a task waits for memory though a worker is free", async () => {
  const server = await ownServer({ PLINTH_WORKERS: "2", PLINTH_WORKER_MEMORY_BYTES: "1000000" });
  const { cancel } = await occupy(server);
  const large = blank({ width: 2500, height: 2500 });
  // Until the first task has read its header and claimed the memory, another still gets through.
  const waitsLong = () =>
    transform(server.root, large, [], {}, { signal: AbortSignal.timeout(2000) }).then(
      () => false,
      (error) => error.name,
    );
  await expect.poll(waitsLong).toBe("TimeoutError");
  cancel();
  expect((await transform(server.root, large)).width).toBe(2500);
});
