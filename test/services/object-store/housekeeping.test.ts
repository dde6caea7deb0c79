import { expect, test } from "vitest";
import { ownServer } from "../../support/plinth.ts";
import { fill, ids, take } from "../../support/store.ts";
import { present, summary } from "./watching.ts";

test("expired objects go with their children, and a token past retention is refused", async () => {
  const { root } = await ownServer({ PLINTH_MAINTENANCE_SECONDS: "1", PLINTH_CHANGE_RETENTION_SECONDS: "1" });
  const store = root.objectStore;
  const early = await present(store, "/A");
  await store.defineCollection({
    collection: "/A",
    fields: [{ name: "until", type: "FIELD_TYPE_TIME" }],
    expiryField: "until",
  });
  const stream = store.watch({ path: "/A" })[Symbol.asyncIterator]();
  await stream.next();
  const watched = take({ [Symbol.asyncIterator]: () => stream }, 6);
  await fill(store, {
    "/A/due": { until: new Date().toISOString() },
    "/A/due/B/1": {},
    "/A/later": { until: "9999-12-31T23:59:59.9999Z" },
    "/A/never": {},
  });
  const deletions = (await watched).slice(4);
  expect(deletions.map(summary)).toEqual(["DELETED /A/due/B/1", "DELETED /A/due"]);
  expect(await ids(store, { collection: "/A" })).toEqual(["later", "never"]);

  const resume = (resumeToken) =>
    take(store.watch({ path: "/A", resumeToken }), 1).then(
      () => "resumed",
      (error) => `${error.status} ${error.reason}`,
    );
  // Once all that came before it is gone, the last token still resumes.
  for (const token of [deletions[0].resumeToken, early])
    await expect.poll(() => resume(token)).toBe("OUT_OF_RANGE ERROR_REASON_RESUME_TOKEN_EXPIRED");
  expect(await resume(deletions[1].resumeToken)).toBe("resumed");
});
