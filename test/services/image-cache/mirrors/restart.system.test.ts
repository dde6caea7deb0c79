import { expect, test } from "vitest";
import { RED } from "../../../support/images.ts";
import { gated, mirrorOf, png } from "../../../support/mirrors.ts";
import { reply, startOrigin } from "../../../support/origin.ts";
import { ownServer } from "../../../support/plinth.ts";
import { take } from "../../../support/store.ts";

test("a killed server's run is finished by the next, which downloads only the rest", async () => {
  const red = await png(RED);
  const late = gated(reply(red));
  const origin = await startOrigin({ "/early": red, "/late": late });
  const first = await ownServer({ PLINTH_FETCH_ALLOW: origin.host });
  const mirror = mirrorOf(first.root);
  for (const id of ["early?1", "early?2", "late"]) await mirror.set(id, { src: origin.url(`/${id}`) });
  await mirror.define();
  await take(mirror.imageCache.runMirror({ name: "photos" }), 1);
  await expect.poll(async () => (await mirror.status()).run.updatedCount).toBe(2);
  await first.stop("SIGKILL");
  late.open();

  const next = mirrorOf((await ownServer(first.settings)).root);
  const done = { totalCount: 3, updatedCount: 3, endTime: expect.any(Date) };
  await expect.poll(async () => (await next.status()).run).toMatchObject(done);
  expect(origin.requests.filter(({ path }) => path.startsWith("/early")).length).toBe(2);
});
