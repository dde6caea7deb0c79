import { expect, test } from "vitest";
import { cachedTypes, deliver, noisePng, store, stored, visit } from "../support/delivery.ts";
import { ownServer, storedFiles } from "../support/plinth.ts";

test("100 requests at once render once; the least used is evicted; a URL outlasts that, and a kill", async () => {
  const settings = { PLINTH_CACHE_BYTES: "400000", PLINTH_PUBLIC_URL: "https://img.example.com/cdn/" };
  const first = await ownServer(settings);
  const renders = (server) => server.log().filter(({ msg }) => msg === "rendered").length;
  const at = (server, url) => visit(url.replace("https://img.example.com/cdn", server.httpUrl));
  const id = await store(first.root, await noisePng(200));
  // About 90 kB each.
  const urls = [];
  for (let top = 0; top < 8; top++) urls.push(await deliver(first.root, stored(id), [{ crop: { top, height: 150 } }]));
  const [popular, forgotten, ...others] = urls;
  expect(popular).toMatch(/^https:\/\/img\.example\.com\/cdn\/i\/[\w-]+$/);

  const answers = await Promise.all(Array.from({ length: 100 }, () => at(first, popular)));
  expect(new Set(answers.map(({ status, data }) => `${status} ${data.toString("hex")}`)).size).toBe(1);
  const original = await at(first, forgotten);
  await expect.poll(() => renders(first)).toBeGreaterThan(1);
  expect([answers[0].status, renders(first)]).toEqual([200, 2]);

  for (const url of others) await at(first, url);
  const isHeld = async (url) => (await cachedTypes(first.root, url)).length > 0;
  await expect.poll(async () => (await storedFiles(first.settings)).length).toBeLessThanOrEqual(1 + 4);
  expect([await isHeld(popular), await isHeld(forgotten), await isHeld(others.at(-1))]).toEqual([true, false, true]);
  await first.stop("SIGKILL");

  const second = await ownServer(first.settings);
  expect((await at(second, popular)).data.equals(answers[0].data)).toBe(true);
  expect(await at(second, forgotten)).toMatchObject({ status: 200, headers: { etag: original.headers.etag } });
  await second.stop();
  expect(renders(second)).toBe(1);
});
