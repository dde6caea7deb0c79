import { expect, test } from "vitest";
import { cachedTypes, deliver, noisePng, store, stored, visit } from "../../../support/delivery.ts";
import { ownServer } from "../../../support/plinth.ts";

test("a URL and its result outlast a kill, and a stop caches what has just been sent", async () => {
  const first = await ownServer({ PLINTH_PUBLIC_URL: "https://img.example.com/cdn/" });
  const at = (server, url) => visit(url.replace("https://img.example.com/cdn", server.httpUrl));
  const source = stored(await store(first.root, await noisePng(20)));
  const [early, late] = [await deliver(first.root, source), await deliver(first.root, source, [{ invert: {} }])];
  expect(early).toMatch(/^https:\/\/img\.example\.com\/cdn\/i\/[\w-]+\.jpg$/);
  const { data } = await at(first, early);
  expect(await cachedTypes(first.root, early)).toEqual(["image/png"]);
  await first.stop("SIGKILL");

  const second = await ownServer(first.settings);
  expect((await at(second, early)).data).toEqual(data);
  await at(second, late);
  await second.stop();
  expect(second.log().filter(({ msg }) => msg === "rendered")).toHaveLength(1);
  expect(await cachedTypes((await ownServer(first.settings)).root, late)).toEqual(["image/png"]);
});
