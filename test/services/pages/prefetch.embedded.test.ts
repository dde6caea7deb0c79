import { expect, test } from "vitest";
import { newContent } from "../../support/content.ts";
import { store } from "../../support/delivery.ts";
import { quadrants } from "../../support/images.ts";
import { render } from "../../support/pages.ts";
import { newSite } from "../../support/plinth.ts";
import { fill } from "../../support/store.ts";
import { ownRenderer } from "./own-renderer.ts";

const { site, release } = await newContent();
const numbers = Array.from({ length: 10 }, (_, at) => at);
const photos = await Promise.all(
  [8, 10].map(async (side) => store(site, await quadrants(side, side).png().toBuffer())),
);
const shopAt = (n) => ({ title: `Shop ${n}`, photo: n === 3 ? "gone" : photos[n % 2] });
await fill(site.objectStore, {
  ...Object.fromEntries(numbers.map((n) => [`/Shops/s${n}`, shopAt(n)])),
  ...Object.fromEntries(numbers.map((n) => [`/Shops/s${n}/Orders/o${n}`, {}])),
  ...Object.fromEntries(numbers.map((n) => [`/Staff/p${n}`, { shop: `s${n}` }])),
});
await release(Object.fromEntries(numbers.map((n) => [`about_s${n}`, `a${n}`])));
const eachShop = (row) => `<%FS mode="show-list" uri="/Shops" fields="title,photo" template={'${row}'}%>`;

/** Gives the page, and how many calls of that name were made each time that none was under way. */
async function watched(method, template) {
  const rounds = [];
  let underWay = 0;
  async function around(name, _, send) {
    if (name !== method) return send();
    if (!underWay++) rounds.push(0);
    rounds[rounds.length - 1]++;
    return send().finally(() => underWay--);
  }
  return [await ownRenderer(site, { around })(template), rounds];
}

test.each([
  ["BatchGetObjects", '<%FS uri="/Shops/<$ID$>/title"%>', "Shop ", [1]],
  ["BatchGetContent", '<%Content name="about_<$ID$>"%>', "a", [1]],
  ["Search", `<%FS mode="show-list" uri="/Shops/<$ID$>/Orders" template='<$ID$>'%>`, "o", [1, 8, 2]],
  [
    "Search",
    `<%FS mode="search" uri="/Staff" index_1="shop" compare_1="eq" value_1="<$ID$>" template='<$ID$>'%>`,
    "p",
    [1, 8, 2],
  ],
])("rows share the wait for %s in %s", async (method, row, start, rounds) => {
  expect(await watched(method, eachShop(row))).toEqual([numbers.map((n) => start + n).join(""), rounds]);
});

test("rows' images are asked for side by side, and each gets its own", async () => {
  const row = '<%Image id="<$PHOTO$>" widths="8" alt="<$TITLE$>" default.template="-"%>';
  const [page, rounds] = await watched("DeliverSet", eachShop(row));
  expect(page.replace(/<img .*?alt="Shop (\d)".*?>/g, "$1")).toBe("012-456789");
  // The row whose guess failed asks again, and guesses the last two.
  expect(rounds).toEqual([8, 3]);
});

test("many renders at once guess no more than a few do", async () => {
  let [underWay, most] = [0, 0];
  async function around(name, _, send) {
    if (name !== "Search") return send();
    most = Math.max(most, ++underWay);
    return send().finally(() => underWay--);
  }
  const renderer = ownRenderer(site, { around });
  const page = eachShop(`<%FS mode="show-list" uri="/Shops/<$ID$>/Orders" template="o"%>`);
  const pages = await Promise.all(Array.from({ length: 6 }, () => renderer(page)));
  expect(pages).toEqual(Array(6).fill("o".repeat(10)));
  expect(most).toBeLessThanOrEqual(6 + 32);
});

test("a URL is asked for only by a row that shows it", async () => {
  const asked = [];
  const around = (name, request, send) => (name === "Deliver" ? { url: String(asked.push(request)) } : send());
  const image = '<%Image mode="url" url="https://pictures.example/<$ID$>"%>';
  await ownRenderer(site, { around })(eachShop(`<%Condition a.arg="ID=s0" a.pass a.template='${image}'%>`));
  expect(asked.map(({ source }) => source.kind.value)).toEqual(["https://pictures.example/s0"]);
});

test("a row sees what an earlier one has deleted", async () => {
  const own = await newSite();
  await fill(own.objectStore, { "/A/a": {}, "/A/b": {}, "/A/a/B/x": {}, "/A/b/B/y": {} });
  const list = `<%FS mode="show-list" uri="/A/<$ID$>/B" template='<$ID$>' default.template="-"%>`;
  const row = `${list}<%FS mode="delete-property" uri="/A/b" name="B"%>`;
  expect(await render(own, `<%FS mode="show-list" uri="/A" template={'${row}'}%>`, { allowWrites: true })).toBe("x-");
});

test("a release in the middle of a render is not seen", async () => {
  await release({ top: "old", end: "old" });
  async function around(_name, _request, send) {
    const answer = await send();
    await release({ top: "new", end: "new" });
    return answer;
  }
  const page = '<%Content name="top"%> <%Content name="end"%>';
  expect(await ownRenderer(site, { around })(page)).toBe("old old");
  expect(await render(site, page)).toBe("new new");
});

/** Gives the page, and the names that each read of content asked for. */
async function contentReads(template, templates = {}) {
  const reads = [];
  function around(name, request, send) {
    if (name === "BatchGetContent") reads.push(request.names.toSorted().join());
    return send();
  }
  return [await ownRenderer(site, { around, templates })(template), reads];
}
await release({ a: "A", b: "B", c: "C", d: "D", "b@de": "Be", "c@de": "Ce" });
const item = (name, more = "") => `<%Content name="${name}" ${more}%>`;

test("items that a page and its includes name outright are read together", async () => {
  const templates = { "/bits/top": item("a"), "/bits/end": '<%Page path="bits/inner"%>', "/bits/inner": item("d") };
  const page = `<%Page path="/bits/top"%>${item("b")}<%Page template="${item("c").replaceAll('"', "")}"%><%Page path="/bits/end"%>`;
  expect(await contentReads(page, templates)).toEqual(["ABCD", ["a,b,c,d"]]);
});

test("items are read together for each locale, also for one that is computed", async () => {
  const de = 'locale="<$LANG$>"';
  const page = `<%SetArg name="LANG" value="de"%>${item("a")}${item("b", de)}${item("c", de)}${item("d")}`;
  expect(await contentReads(page)).toEqual(["ABeCeD", ["a,d", "b,c"]]);
});

test("the items of a conditional template are read only if it runs", async () => {
  const templates = { "/bits/yes": item("b") + item("c"), "/bits/no": item("d") };
  const page = `${item("a")}<%Condition a.value="1" a.path="/bits/yes" default.path="/bits/no"%>`;
  expect(await contentReads(page, templates)).toEqual(["ABC", ["a", "b,c"]]);
});

test.each([
  ["a missing item", item("missing")],
  ["an invalid name", item("x".repeat(201))],
  ["a missing template", '<%Page path="/bits/missing"%>'],
  ["a broken template", '<%Page path="/bits/broken"%>'],
  ["an endless template", '<%Page path="/bits/endless"%>'],
])("%s fails a page only when its tag runs", async (_, tag) => {
  const templates = { "/bits/broken": "<%", "/bits/endless": '<%Page path="/bits/endless"%>' };
  const renderer = ownRenderer(site, { templates });
  expect(await renderer(`${item("a")}<%Redirect url="https://shop.example/"%>${tag}`)).toBe("");
  await expect(renderer(item("a") + tag)).rejects.toMatchObject({ metadata: { line: "1" } });
});

test("an item that was read early is read again after the page has published it", async () => {
  await release({ edited: "old" });
  const edit = item("edited", 'mode="content-store" text="new"') + item("edited", 'mode="content-publish"');
  expect(await render(site, item("a") + edit + item("edited"), { allowWrites: true })).toBe("Anew");
});
