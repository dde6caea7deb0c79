import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { asOf, inMs, newContent, PREVIEW, ref, textOf } from "../support/content.ts";
import { client, ownServer, postgresUrl, refused } from "../support/plinth.ts";
import { query } from "../support/postgres.mjs";
import { outcomes, take } from "../support/store.ts";

test("readers never see half of a release, the next read sees it, and the past never changes", async () => {
  const { visitor, release } = await newContent();
  const read = async (view) => (await visitor.batchGetContent({ names: ["a", "b", "c"], view })).versions;
  const past = [];
  let isPublishing = true;
  const readers = [false, true, true].map(async (byTime) => {
    while (isPublishing) {
      const view = byTime ? asOf(new Date()) : undefined;
      const versions = await read(view);
      expect([0, 3]).toContain(versions.filter(({ text }) => text === versions[0].text).length);
      if (view) past.push([view, versions]);
    }
  });
  for (let round = 0; round < 20; round++) {
    await release({ a: `${round}`, b: `${round}`, c: `${round}` });
    expect([await textOf(visitor, "c"), await textOf(visitor, "c", asOf(new Date()))]).toEqual([
      `${round}`,
      `${round}`,
    ]);
  }
  isPublishing = false;
  await Promise.all(readers);
  for (const [view, versions] of past) expect(await read(view)).toEqual(versions);
});

test.runIf(postgresUrl)("a read as of now waits for a publish that is slow to commit", async () => {
  const server = await ownServer();
  const { editor, visitor, save } = await newContent(server.address);
  const run = (text) => query(server.settings.PLINTH_DATABASE_URL, text);
  await run(`
    create function stall() returns trigger language plpgsql as 'begin perform pg_sleep(1.5); return new; end';
    create trigger stall before insert on content_releases for each row execute function stall()`);
  await save({ a: "new" });
  const publishing = editor.publish({ all: true });
  await expect
    .poll(() => run("select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()"))
    .toHaveLength(1);
  expect(await textOf(visitor, "a", asOf(new Date()))).toBe("new");
  await publishing;
});

test.runIf(postgresUrl)("reads that wait for one site's slow write leave connections for other sites", async () => {
  const server = await ownServer({ PLINTH_DATABASE_CONNECTIONS: "4" });
  const [slow, other] = [await newContent(server.address), await newContent(server.address)];
  const run = (text) => query(server.settings.PLINTH_DATABASE_URL, text);
  const stalled = () =>
    run("select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()");
  await other.release({ a: "other" });
  await run(`
    create function stall() returns trigger language plpgsql as 'begin perform pg_sleep(4); return new; end';
    create trigger stall before insert on content_releases for each row execute function stall()`);
  const publishing = slow.release({ a: "new" });
  await expect.poll(stalled).toHaveLength(1);
  const waiting = Array.from({ length: 8 }, () => textOf(slow.visitor, "a", asOf(new Date())));
  await sleep(300);
  expect(await textOf(other.visitor, "a")).toBe("other");
  expect(await stalled()).toHaveLength(1);
  expect(await Promise.all(waiting)).toEqual(Array(8).fill("new"));
  await publishing;
});

test.runIf(postgresUrl)("a release that comes due while it is being cancelled stays live", async () => {
  const server = await ownServer();
  const { editor, visitor, release } = await newContent(server.address);
  await query(
    server.settings.PLINTH_DATABASE_URL,
    `
    create function stall() returns trigger language plpgsql as 'begin perform pg_sleep_until(old.publish_time); return old; end';
    create trigger stall before delete on content_releases for each row execute function stall()`,
  );
  const { id } = await release({ a: "due" }, { publishTime: inMs(2000) });
  await refused(editor.cancelRelease({ id }), "FIELD_INVALID", { field: "id" });
  expect(await textOf(visitor, "a")).toBe("due");
});

test("saves and publishes that race lose no acknowledged text, and one etag has one winner", async () => {
  const { editor } = await newContent();
  const { etag } = (await editor.saveDraft({ name: "log", text: "" })).version;
  expect(await outcomes(20, () => editor.saveDraft({ name: "log", text: "", etag }))).toEqual([
    ...Array(19).fill("ETAG_MISMATCH"),
    "OK",
  ]);

  async function append(letter) {
    const { version } = await editor.getContent({ name: "log", view: PREVIEW });
    await editor
      .saveDraft({ name: "log", text: version.text + letter, etag: version.etag })
      .catch((error) => (error.status === "ABORTED" ? append(letter) : Promise.reject(error)));
    await editor.publish({ all: true });
  }
  await Promise.all([..."abcdefgh"].map(append));
  expect([...(await textOf(editor, "log"))].sort().join("")).toBe("abcdefgh");
  const { versions } = await editor.listVersions({ name: "log" });
  expect(new Set(versions.map(({ publishTime }) => publishTime.getTime())).size).toBe(versions.length);
});

test("a scheduled release goes live on time though the server was down, and a watcher misses none", async () => {
  const first = await ownServer();
  const { site, editor, save } = await newContent(first.address);
  const [{ resumeTime }] = await take(editor.watchReleases({}), 1);
  await save({ a: "a", b: "b" });
  const publishTime = inMs(700);
  const both = await Promise.all(["a", "b"].map((name) => editor.publish({ items: [ref(name)], publishTime })));
  expect(both.map((one) => one.release.publishTime - publishTime).sort()).toEqual([0, 1]);
  await first.stop("SIGKILL");
  await sleep(publishTime - Date.now());

  const { content } = client({ address: (await ownServer(first.settings)).address, site: site.site });
  expect((await content.getContent({ name: "a" })).version.publishTime - publishTime).toBeLessThan(2);
  await content.saveDraft({ name: "c", text: "c" });
  const soon = (await content.publish({ all: true, publishTime: inMs(600) })).release;
  const [, earlier] = await take(content.watchReleases({ resumeTime }), 2);
  const rest = await take(content.watchReleases({ resumeTime: earlier.resumeTime }), 3);
  expect([earlier, ...rest.slice(1)].map(({ release }) => release.items[0].name).sort()).toEqual(["a", "b", "c"]);
  expect(Date.now()).toBeGreaterThanOrEqual(soon.publishTime.getTime());
  await refused(content.cancelRelease({ id: soon.id }), "FIELD_INVALID", { field: "id" });
});
