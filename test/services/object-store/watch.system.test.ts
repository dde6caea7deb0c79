import { expect, test } from "vitest";
import { ownServer, refused } from "../../support/plinth.ts";
import { fill } from "../../support/store.ts";
import { changesSince, summary } from "./watching.ts";

test("a watch ends when its server stops, and its token resumes on the next", async () => {
  const first = await ownServer();
  const stream = first.root.objectStore.watch({ path: "/A" })[Symbol.asyncIterator]();
  const { resumeToken } = (await stream.next()).value;
  const ended = refused(stream.next(), "SHUTTING_DOWN");
  await first.stop();
  await ended;

  const store = (await ownServer(first.settings)).root.objectStore;
  await fill(store, { "/A/1": {} });
  expect((await changesSince(store, "/A", resumeToken, 1)).map(summary)).toEqual(["CREATED /A/1"]);
});
