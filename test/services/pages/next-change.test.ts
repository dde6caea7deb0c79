import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { asOf, inMs, newContent } from "../../support/content.ts";
import { put, renderPath } from "../../support/pages.ts";

const CACHING = { caching: { lifetime: { seconds: 3600 } } };
const HOURS = '<%Content name="hours"%>';

test("a page that reads content tells the next release, and a served one expires by then", async () => {
  const { site, editor, release } = await newContent();
  await editor.defineContentType({ prefix: "posts/" });
  await release({ hours: "nine" });
  await put(site, {
    "/hours.html": `<%Header http.Cache_Control="public, max-age=60, s-maxage=86400"%>${HOURS}`,
    "/posts.html": `<%Content mode="entries" prefix="posts/" template="x"%>`,
    "/plain.html": "plain",
  });
  const timeOf = async (path, more = {}) => (await renderPath(site, path, more)).nextChangeTime;
  expect(await timeOf("/hours.html")).toBeUndefined();
  const { publishTime } = await release({ hours: "ten", "posts/a": "{}" }, { publishTime: inMs(3_600_000) });
  expect([await timeOf("/hours.html"), await timeOf("/posts.html")]).toEqual([publishTime, publishTime]);
  expect([await timeOf("/plain.html"), await timeOf("/posts.html", { view: asOf(new Date(0)) })]).toEqual([
    undefined,
    undefined,
  ]);
  for (const cached of [false, true])
    expect(await renderPath(site, "/hours.html", { serving: {}, ...CACHING })).toMatchObject({
      cached,
      headers: { "cache-control": expect.stringMatching(/^public, max-age=60, s-maxage=3[3-5]\d\d$/) },
    });
});

test("the page cache keeps no page past a scheduled release", async () => {
  const { site, editor, release, save } = await newContent();
  await release({ hours: "nine" });
  await put(site, { "/hours.html": HOURS });
  await save({ hours: "ten" });
  const { publishTime } = (await editor.publish({ all: true, publishTime: inMs(2000) })).release;
  await renderPath(site, "/hours.html", CACHING);
  await sleep(publishTime - Date.now() + 20);
  expect((await renderPath(site, "/hours.html", CACHING)).text).toBe("ten");
});
