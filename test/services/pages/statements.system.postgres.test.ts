import { expect, onTestFinished, test } from "vitest";
import { newContent } from "../../support/content.ts";
import { countingProxy } from "../../support/counting-proxy.mjs";
import { put, renderPath } from "../../support/pages.ts";
import { newStorage, ownServer } from "../../support/plinth.ts";
import { fill } from "../../support/store.ts";

const numbers = (length) => Array.from({ length }, (_, at) => at);

test("a page of 50 counted rows and 10 content items takes at most 10 statements", async () => {
  const proxy = await countingProxy((await newStorage()).PLINTH_DATABASE_URL);
  onTestFinished(proxy.close);
  const { site, release } = await newContent((await ownServer({ PLINTH_DATABASE_URL: proxy.url })).address);
  const fields = [{ name: "price", type: "FIELD_TYPE_REAL", indexed: true }];
  await site.objectStore.defineCollection({ collection: "/Teas", fields });
  await fill(site.objectStore, Object.fromEntries(numbers(60).map((price) => [`/Teas/t${price}`, { price }])));
  await release(Object.fromEntries(numbers(10).map((n) => [`block_${n}`, `b${n}`])));
  const blocks = numbers(10).map((n) => `<%Content name="block_${n}"%>`);
  const list = `<%FS mode="search" uri="/Teas" index_1="price" compare_1="ge" value_1="0" orderby="price"
    items_per_page="50" fields="price" header.template='<$TOTAL_ITEMS$>:' template='<$PRICE$>'%>`;
  await put(site, { "/index.html": blocks.join("") + list });

  const text = `b0b1b2b3b4b5b6b7b8b960:${numbers(50).join("")}`;
  const statements = await proxy.count(async () => expect((await renderPath(site, "/")).text).toBe(text));
  expect(statements).toBeGreaterThan(0);
  expect(statements).toBeLessThanOrEqual(10);
});
