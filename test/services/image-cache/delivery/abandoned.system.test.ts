import { get } from "node:http";
import { expect, test } from "vitest";
import { deliver, fetched, visit } from "../../../support/delivery.ts";
import { blank, endlessTask } from "../../../support/images.ts";
import { startOrigin } from "../../../support/origin.ts";
import { ownServer } from "../../../support/plinth.ts";

const workers = (server) => server.log().flatMap(({ msg, worker }) => (msg === "worker started" ? [worker] : []));

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** A visitor on a connection of its own. It resolves, once the request is sent, to the function that leaves. */
function arrive(url) {
  const request = get(url, { agent: false }).on("error", () => {});
  return new Promise((resolve) => request.on("finish", () => resolve(() => void request.destroy())));
}

/** Lets the server see what has been sent to it, and act on that. */
async function settle({ root }) {
  for (let count = 0; count < 20; count++) await root.sites.getSite({});
}

test("a shared render runs until its last visitor has left, and a later visitor starts it anew", async () => {
  const server = await ownServer({ PLINTH_WORKERS: "1", PLINTH_MAX_JOB_SECONDS: "600" });
  const { url } = await server.root.imageCache.deliver(endlessTask);
  const small = await deliver(server.root, blank({ width: 8, height: 8 }));
  const known = workers(server).length;
  const [leaveFirst, leaveSecond] = [await arrive(url), await arrive(url)];
  await expect.poll(() => workers(server).length).toBe(known + 1);
  const pid = workers(server).at(-1);

  leaveFirst();
  await expect(fetch(small, { signal: AbortSignal.timeout(1500) })).rejects.toMatchObject({ name: "TimeoutError" });
  expect(isRunning(pid)).toBe(true);
  leaveSecond();
  await expect.poll(() => isRunning(pid)).toBe(false);

  const leaveThird = await arrive(url);
  await expect.poll(() => workers(server).length).toBe(known + 2);
  leaveThird();
  expect((await visit(small)).status).toBe(200);
  expect(server.log().filter(({ msg }) => msg === "an image could not be served")).toEqual([]);
});

test("the fetch of a source ends when its last visitor has left", async () => {
  let state = "not asked";
  const origin = await startOrigin({
    "/slow.png": (_request, response) => {
      state = "asked";
      response.on("close", () => (state = "closed"));
    },
  });
  const server = await ownServer({ PLINTH_FETCH_ALLOW: origin.host, PLINTH_MAX_FETCH_SECONDS: "600" });
  const url = await deliver(server.root, fetched(origin.url("/slow.png")));
  const leave = await arrive(url);
  await expect.poll(() => state).toBe("asked");
  await settle(server);
  leave();
  await expect.poll(() => state, { timeout: 8000 }).toBe("closed");
});
