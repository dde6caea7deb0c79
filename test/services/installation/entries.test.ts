import { expect, test } from "vitest";
import { asOf, inMs, PREVIEW, ref } from "../../support/content.ts";
import { client, newKey, ownServer, refused } from "../../support/plinth.ts";
import { ARTICLE, field, HOUR, newBlog } from "../content/typed.ts";
import { backUp, newTarget, restoreInto, tablesOf, withSql } from "./support.ts";

test("entries survive a restore, and a rebuild derives the same rows as the writes did", async () => {
  const source = await ownServer();
  const { site, editor, draft, publish } = await newBlog(source.address);
  const first = await publish({ "articles/a@de": { title: "Tees", name: "x", author: "ann" }, "authors/ann": {} });
  const fields = [...ARTICLE, field("text", "TEXT", { renamedFrom: "name", searchWeight: 1, wordsIndexed: true })];
  await editor.defineContentType({ prefix: "articles/", fields });
  await publish({ "articles/a@de": { title: "Tee", text: "green", author: "ann" }, "articles/b": { title: "Gone" } });
  await editor.unpublish({ items: [ref("articles/b")] });
  const cancelled = await publish({ "articles/c": { title: "Sooner" } }, { publishTime: inMs(HOUR) });
  await publish({ "articles/c": { title: "Later", text: "green" } }, { publishTime: inMs(2 * HOUR) });
  await editor.cancelRelease({ id: cancelled.id });
  await draft({ "articles/d": { tags: ["a", "b"] } });
  const views = [undefined, PREVIEW, asOf(first.publishTime), asOf(inMs(3 * HOUR))];
  const read = (content) =>
    Promise.all(
      views.flatMap((view) =>
        ["", "green"].map(
          async (query) => (await content.searchContent({ prefix: "articles/", locale: "de", view, query })).entries,
        ),
      ),
    );
  const before = await read(editor);
  expect(before.map(({ length }) => length)).toEqual([1, 1, 3, 1, 1, 0, 2, 2]);

  const { key } = await newKey(site, ["content:publish"]);
  const target = await newTarget();
  await restoreInto(target, await backUp(source));
  const derived = async () => {
    const { object_versions, version_entries } = await tablesOf(target);
    return [object_versions, version_entries];
  };
  const restored = await derived();
  await withSql(target, (run) =>
    run(
      "delete from version_entries; insert into pending_rebuilds (site_id, name) select id, 'search terms' from sites",
    ),
  );
  const server = await ownServer(target);
  const { content } = client({ address: server.address, key });
  expect(await read(content)).toEqual(before);
  await refused(content.unpublish({ items: [ref("authors/ann")] }), "FIELD_INVALID");
  await server.stop();
  expect(await derived()).toEqual(restored);
}, 120_000);
