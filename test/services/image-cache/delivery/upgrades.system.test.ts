import { getPriority } from "node:os";
import { expect, test } from "vitest";
import { CHROME, cachedTypes, deliver, noisePng, store, stored, visit } from "../../../support/delivery.ts";
import { as, blank } from "../../../support/images.ts";
import { newSite, ownServer } from "../../../support/plinth.ts";

const chrome = { accept: CHROME };
const JPEG = { output: as("JPEG") };
const FAILED = "an image could not be made in a smaller format";
const logged = (server, message) => server.log().filter(({ msg }) => msg === message);
const isRunning = (pid) => {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
};

/** Starts a server with one worker, and an upgrade that would take minutes. `pid` is that of its process. */
async function startSlowUpgrade() {
  const server = await ownServer({ PLINTH_WORKERS: "1", PLINTH_MAX_JOB_SECONDS: "600" });
  const site = await newSite(server.address);
  const { data } = await visit(await deliver(site, stored(await store(site, await noisePng(1500))), [], JPEG));
  const url = await deliver(site, stored(await store(site, data)), [], { output: { effort: 10 } });
  await visit(url, chrome);
  await expect.poll(() => logged(server, "rendered")).toHaveLength(2);
  const known = logged(server, "worker started").length;
  await visit(url, chrome);
  await expect.poll(() => logged(server, "worker started")).toHaveLength(known + 1);
  return { server, site, url, pid: logged(server, "worker started").at(-1).worker };
}

test("an upgrade has a low priority and no visitor's worker, and stops when its site is deleted", async () => {
  const { server, site, url, pid } = await startSlowUpgrade();
  expect(getPriority(pid)).toBe(Math.min(getPriority(logged(server, "worker started")[0].worker) + 9, 19));
  expect((await visit(await deliver(site, blank({ width: 8, height: 8 })), chrome)).status).toBe(200);
  expect([isRunning(pid), await cachedTypes(site, url)]).toEqual([true, ["image/jpeg"]]);
  await server.root.sites.deleteSite({ name: site.site });
  await expect.poll(() => isRunning(pid)).toBe(false);
  expect(logged(server, FAILED)).toEqual([]);
});

test("a failed upgrade leaves the quick format in service, and is not tried again at once", async () => {
  const { server, site, url, pid } = await startSlowUpgrade();
  process.kill(pid, "SIGKILL");
  await expect.poll(() => logged(server, FAILED)).toHaveLength(1);
  expect(await visit(url, chrome)).toMatchObject({ status: 200, headers: { "content-type": "image/jpeg" } });
  // Another attempt would hold up the next upgrade for minutes.
  const next = await deliver(site, blank({ width: 8, height: 8 }));
  await expect.poll(async () => (await visit(next, chrome)).headers["content-type"]).toBe("image/avif");
});

test("a stop does not wait for an upgrade", async () => {
  const { server, pid } = await startSlowUpgrade();
  await server.stop();
  expect([isRunning(pid), server.log().filter(({ level }) => level === "warn" || level === "error")]).toEqual([
    false,
    [],
  ]);
});
