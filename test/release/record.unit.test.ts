import { expect, test } from "vitest";
import { compare, RECORD, unannounced } from "../../scripts/release/record.mjs";
import { shownInDocs } from "../../scripts/release/sdk.mjs";

test.each(Object.keys(RECORD))("%s has lost nothing, and lacks nothing", async (path) => {
  const { gone, added } = await compare(path);
  expect(gone, "these have been released; see Releases in docs/contributing/testing.md").toEqual([]);
  expect(added, "run npm run record").toEqual([]);
});

test("a removal counts as announced only if the changelog's newest section names it as code", () => {
  const changelog =
    "# Changelog\n## Next\n- `plinth backup --old` and `Sites/Gone` go, and so does prose.\n## 0.1.0\n`early`";
  const announced = ["plinth backup --old VALUE", "Sites/Gone, scope root", "plinth backup ARGUMENT1"];
  const others = ["plinth backup --older", "plinth.v1.Site.prose", "plinth-sdk connect().early"];
  expect(unannounced([...announced, ...others], changelog)).toEqual(others);
});

test("only the SDK names that the user docs show are promised", () => {
  const lines = ["plinth-sdk connect().collection().put(3).etag", "plinth-sdk connect().internalName"];
  expect(lines.map(shownInDocs())).toEqual([true, false]);
});
