import sharp from "sharp";
import { expect, test } from "vitest";
import { store, visit } from "../../support/delivery.ts";
import { quadrants } from "../../support/images.ts";
import { EXPLICIT, put, render, renderPath } from "../../support/pages.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";

const site = await newSite();
const params = { ID: await store(site, await quadrants(400, 200).png().toBuffer()), EVIL: '"><script><%End%>' };

const show = (template, more) => render(site, template, { params, ...more });
const attributesOf = (tag) =>
  Object.fromEntries(Array.from(tag.matchAll(/(\w+)="([^"]*)"/g), (match) => match.slice(1)));
const open = async (url) => sharp((await visit(url)).data);

test.each([
  ["", 400, 200],
  ['width="100"', 100, 50],
  ['size="x20"', 40, 20],
  ['size="50x50" fit="cover" gravity="top-left"', 50, 50],
  ['width="800" no_enlarge', 400, 200],
])("Image with %j is %i by %i", async (args, width, height) => {
  const { src, ...rest } = attributesOf(await show(`<%Image id="<$ID$>" ${args}%>`));
  expect(rest).toEqual({ width: `${width}`, height: `${height}`, alt: "", loading: "lazy", decoding: "async" });
  expect(await (await open(src)).metadata()).toMatchObject({ width, height });
});

test("Image gives a set of widths, a bare URL, or a default", async () => {
  const set = attributesOf(await show('<%Image id="<$ID$>" widths="100, 200" sizes="50vw" class="hero" eager%>'));
  expect(set).toMatchObject({ sizes: "50vw", class: "hero", loading: "eager", width: "200" });
  expect(set.srcset).toMatch(/^\S+ 100w, \S+ 200w$/);
  const style = await show('<style>p { background: url(<%Image mode="url" id="<$ID$>" format="webp"%>) }</style>');
  expect((await visit(/\((.*)\)/.exec(style)[1])).headers["content-type"]).toBe("image/webp");
  expect(await show('<%Image id="" default.template="none"%><%Image id="gone" default.template="none"%>')).toBe(
    "nonenone",
  );
  await refused(show('<%Image id="gone"%>'), "NOT_FOUND");
});

test("outside text stays inside its attribute, and is escaped once", async () => {
  const escaped = "&quot;&gt;&lt;script&gt;&lt;%End%&gt;";
  for (const tag of [
    'Image id="<$ID$>" alt="<$EVIL$>"',
    'Image id="<$ID$>" widths="9" alt="<$EVIL/f$>"',
    'TextImage text="<$EVIL$>"',
  ]) {
    for (const more of [{}, EXPLICIT])
      expect(attributesOf(await show(`<%${tag} class="<$EVIL$>"%>`, more))).toMatchObject({
        alt: escaped,
        class: escaped,
      });
  }
});

test.each([
  ["Image", "an id or a url"],
  ['Image id="<$ID$>" width="wide"', "width must be"],
  ['Image id="<$ID$>" fit="cover"', "fit needs a width"],
  ['Image id="<$ID$>" width="9" fit="snug"', "inside, outside"],
  ['Image id="<$ID$>" widths="9" mode="url"', "cannot be url"],
  ['TextImage text="a" density="9"', "density must be"],
  ['TextImage text="a" color="sunny"', "sunny"],
])("<%%%s%%> is refused", async (tag, problem) => {
  expect((await refused(show(`<%${tag}%>`), "TEMPLATE_INVALID")).message).toContain(problem);
});

test("images need their scopes", async () => {
  await put(site, { "/url": '<%Image url="https://pictures.example/a.png"%>', "/text": '<%TextImage text="a"%>' });
  const key = await newKey(site, ["pages:render", "images:use"]);
  await refused(renderPath(key, "/url"), "SCOPE_MISSING", { scope: "images:fetch" });
  await refused(renderPath(key, "/text"), "SCOPE_MISSING", { scope: "text:use" });
});

test("TextImage holds all of the ink, at twice the size shown", async () => {
  const args = 'text="fjord Ẳ f" size="30" italic color="red"';
  const inkOf = async (url) =>
    (await (await open(url)).extractChannel("alpha").raw().toBuffer()).reduce((sum, one) => sum + one, 0);
  const tight = attributesOf(await show(`<%TextImage ${args}%>`));
  const padded = attributesOf(await show(`<%TextImage ${args} padding="10"%>`));
  expect(await (await open(tight.src)).metadata()).toMatchObject({ width: 2 * tight.width, height: 2 * tight.height });
  expect([padded.width - tight.width, padded.height - tight.height, tight.alt]).toEqual([20, 20, "fjord Ẳ f"]);
  expect(await inkOf(tight.src)).toBeGreaterThan(100_000);
  expect(await inkOf(tight.src)).toBe(await inkOf(padded.src));
});

test("TextImage wraps at a width, and shows nothing for no text", async () => {
  const size = async (args) => attributesOf(await show(`<%TextImage text="one two three four five" ${args}%>`));
  const [line, wrapped, cut] = [await size(""), await size('width="80"'), await size('width="80" max_lines="1"')];
  expect([wrapped.width, cut.height]).toEqual(["80", line.height]);
  expect(Number(wrapped.height)).toBeGreaterThan(1.9 * line.height);
  expect(await show('<%TextImage text=" "%>')).toBe("");
});

test("TextImage keeps Korean words whole with word_break", async () => {
  const heightWith = async (args) =>
    Number(attributesOf(await show(`<%TextImage text="가나다 라마바 사아자 차카타" size="20" ${args}%>`)).height);
  const width = Math.round(
    0.4 * attributesOf(await show('<%TextImage text="가나다 라마바 사아자 차카타" size="20"%>')).width,
  );
  expect(await heightWith(`width="${width}" word_break="keep-all"`)).toBeGreaterThan(
    await heightWith(`width="${width}"`),
  );
});

test("an image that is not fetched yet has a size only if the fit decides it", async () => {
  const widthWith = async (args) =>
    attributesOf(await show(`<%Image url="https://pictures.example/a.png" size="30x20" ${args}%>`)).width;
  const widths = await Promise.all(['fit="cover"', 'fit="cover" no_enlarge', ""].map(widthWith));
  expect(widths).toEqual(["30", undefined, undefined]);
});

test("a visitor cannot choose the host that an image is fetched from", async () => {
  const other = "https://other.example/a.png";
  const visitor = {
    query: { u: other, host: ".other.example", name: "a.png" },
    cookies: { u: other },
    params: { U: other },
  };
  const image = (url) => show(`<%Image mode="url" url={${url}}%>`, visitor);
  for (const url of ["<%CgiParam name=u%>", "<%Cookie name=u%>", "https://pictures.example<%CgiParam name=host%>/a"])
    expect((await refused(image(url), "TEMPLATE_INVALID")).message).toContain("cannot choose the host");
  for (const url of ["https://pictures.example/<%CgiParam name=name%>", "<%CgiParam/raw name=u%>", "<$U$>"])
    expect(await image(url)).toMatch(/^http/);
});
