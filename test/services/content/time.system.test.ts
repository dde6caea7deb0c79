import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { inMs, newContent } from "../../support/content.ts";
import { client, ownServer } from "../../support/plinth.ts";
import { take } from "../../support/store.ts";

test("a scheduled release goes live on time though the server was down, and a watcher does not miss it", async () => {
  const first = await ownServer();
  const { site, editor, save } = await newContent(first.address);
  const [{ resumeTime }] = await take(editor.watchReleases({}), 1);
  await save({ a: "a" });
  const publishTime = inMs(2000);
  const { release } = await editor.publish({ all: true, publishTime });
  await first.stop("SIGKILL");
  await sleep(Math.max(0, publishTime - Date.now()));

  const { content } = client({ address: (await ownServer(first.settings)).address, site: site.site });
  expect((await content.getContent({ name: "a" })).version.publishTime).toEqual(publishTime);
  expect((await take(content.watchReleases({ resumeTime }), 2))[1].release).toEqual(release);
});
