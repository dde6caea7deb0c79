import fc from "fast-check";
import { parseFragment } from "parse5";
import { renderRichText, renderRichTexts } from "plinth-sdk/rich-text";
import { expect, test } from "vitest";
import { HOSTILE } from "../support/hostile-markup.ts";
import { newKey, newSite } from "../support/plinth.ts";

const site = await newSite();
const store = async (width, height) => (await site.picture({ blank: { width, height } }).store()).imageId;
const markdown = (text, options = {}) => renderRichText(site, { markdown: text }, options);
const html = (text, options = {}) => renderRichText(site, { html: text }, options);

const below = (node) => (node.childNodes ?? []).flatMap((child) => [child, ...below(child)]);
const elementsIn = (text) =>
  below(parseFragment(text))
    .filter(({ tagName }) => tagName)
    .map(({ tagName, attrs }) => ({ tagName, ...Object.fromEntries(attrs.map(({ name, value }) => [name, value])) }));

test("Markdown keeps its structure, with tables, code and inline HTML", async () => {
  const text =
    "\ufeff# Tea\r\n\r\n~~Old~~ *new* <kbd>K</kbd> & 1 < 2\r\n\r\n```js\r\n<b>\r\n```\r\n\r\n| a |\r\n|--:|\r\n| 1 |";
  expect((await markdown(text)).replaceAll("\n", "")).toBe(
    "<h1>Tea</h1><p><s>Old</s> <em>new</em> <kbd>K</kbd> &#x26; 1 &#x3C; 2</p>" +
      '<pre><code class="language-js">&#x3C;b></code></pre><table><thead><tr><th style="text-align:right">a</th></tr>' +
      '</thead><tbody><tr><td style="text-align:right">1</td></tr></tbody></table>',
  );
  expect(await html("<li>a</li><ul><li>b")).toBe("a<ul><li>b</li></ul>");
  expect([await html("*a*"), await html(null), await markdown(undefined)]).toEqual(["*a*", "", ""]);
});

test("ordinary links and images stay, and an author's ids cannot clash with the page's", async () => {
  for (const url of ["https://a.example/?b=c:d", "/a", "a/b:c", "#top", "mailto:a@b.example", "tel:+1"])
    expect(await html(`<a href="${url}">x</a>`)).toBe(`<a href="${url}">x</a>`);
  expect(await html('<img src=" Https://a.example/B.png" alt="b">')).toBe(
    '<img src="https://a.example/B.png" alt="b">',
  );
  expect(await html('<a href="#b">x</a><h2 id="b">y</h2>')).toBe(
    '<a href="#user-content-b">x</a><h2 id="user-content-b">y</h2>',
  );
});

test("a stored image is responsive, and its URLs deliver", async () => {
  const id = await store(1000, 500);
  const text = `![A "cup"](plinth:image/${id} "Tea") [![](plinth:image/${id})](plinth:image/${id}) \`plinth:image/${id}\``;
  const rendered = await markdown(text, { images: { widths: [200, 400], sizes: "50vw", eager: 1 } });
  const [, first, link, second] = elementsIn(rendered);
  expect(first).toMatchObject({ alt: 'A "cup"', title: "Tea", sizes: "50vw", loading: "eager" });
  expect([first.width, first.height, second.alt, second.loading]).toEqual(["400", "200", "", "lazy"]);
  expect(first.srcset).toMatch(/^\S+ 200w, \S+ 400w$/);
  expect(first.srcset).toContain(`${link.href} 400w`);
  expect((await fetch(first.src)).headers.get("content-type")).toMatch(/^image/);
  expect(rendered).toContain(`<code>plinth:image/${id}</code>`);
});

test("the images of many texts take one call for each 100 different ones", async () => {
  const id = await store(8, 8);
  const sizes = [];
  const counting = {
    srcsets(requests) {
      sizes.push(requests.length);
      return site.srcsets(requests);
    },
  };
  await renderRichTexts(counting, [{ markdown: "none" }]);
  const missing = (number) => number.toString(16).padStart(id.length, "0");
  const texts = Array.from({ length: 120 }, (_, at) => ({
    markdown: `![gone](plinth:image/${missing(at)})![](plinth:image/${id})`,
  }));
  const rendered = await renderRichTexts(counting, texts);
  expect(sizes).toEqual([100, 21]);
  for (const text of rendered) expect(text).toMatch(/^<p><span>gone<\/span><img /);
});

test("an image id that cannot exist leaves its description, and other failures are thrown", async () => {
  for (const id of ["x", "a%00b", "%E0", "../a", "x".repeat(5000)])
    expect(await html(`<img src="plinth:image/${id}" alt="<a>">`)).toBe("<span>&#x3C;a></span>");
  const text = { markdown: `![](plinth:image/${await store(8, 8)})` };
  await expect(renderRichText(site, text, { images: { widths: [0] } })).rejects.toThrow("widths");
  await expect(renderRichText(await newKey(site, ["content:read"]), text)).rejects.toThrow("images:use");
});

test("links to entries get the caller's URLs, which are checked too", async () => {
  const asked = [];
  const urls = { "articles/grün tee": '/blog/"a"', "articles/bad": "javascript:hit()" };
  const linkTo = async (name) => asked.push(name) && urls[name];
  const text =
    "[a](<plinth:entry/articles/grün tee#top>) [b](PLINTH:entry/articles/gr%C3%BCn%20tee) " +
    "[*c*](plinth:entry/articles/gone) [d](plinth:entry/articles/bad)";
  expect(await markdown(text, { linkTo })).toBe(
    '<p><a href="/blog/&#x22;a&#x22;#top">a</a> <a href="/blog/&#x22;a&#x22;">b</a> <span><em>c</em></span> <span>d</span></p>\n',
  );
  expect(asked).toEqual(["articles/grün tee", "articles/gone", "articles/bad"]);
  expect(await markdown("[a](plinth:entry/b)")).toBe("<p><span>a</span></p>\n");
});

test("`allow` keeps further elements and attributes, with safe URLs only", async () => {
  const text = '<iframe src="https://a.example/" onload="a"></iframe><iframe src="javascript:a"></iframe><p class="b">';
  expect(await html(text, { allow: { iframe: ["src"], "*": ["className"] } })).toBe(
    '<iframe src="https://a.example/"></iframe><iframe></iframe><p class="b"></p>',
  );
});

test("no mixture of hostile markup leaves anything that runs, styles or escapes", async () => {
  const piece = fc.tuple(fc.constantFrom(...HOSTILE), fc.option(fc.nat(60), { freq: 2 }), fc.constantFrom("", "\n\n"));
  const texts = fc
    .sample(fc.array(piece, { minLength: 2, maxLength: 5 }), { seed: 1, numRuns: 500 })
    .map((pieces) => pieces.map(([text, end, gap]) => text.slice(0, end ?? undefined) + gap).join(""));
  const sources = [...HOSTILE, ...texts].flatMap((text) => [{ html: text }, { markdown: text }]);
  for (const rendered of await renderRichTexts(site, sources)) {
    expect(parseFragment(`<div>${rendered}</div>`).childNodes.length, rendered).toBe(1);
    for (const { tagName, href, src, id, class: classes, ...others } of elementsIn(rendered)) {
      expect(tagName, rendered).toMatch(/^(a|b|br|code|details|em|img|p|pre|span|table|tbody|td|tr|blockquote)$/);
      expect(["alt", "title", "open"], rendered).toEqual(expect.arrayContaining(Object.keys(others)));
      for (const url of [href, src])
        expect(URL.parse(url ?? "", "https://a.example")?.protocol, rendered).toBe("https:");
      expect(`${id ?? "user-content-"} ${classes ?? "language-"}`, rendered).toMatch(/^user-content-.* language-/s);
    }
  }
});

test("a text that would take time or memory out of proportion is refused", async () => {
  expect(elementsIn(await html("<div>".repeat(200))).length).toBe(200);
  expect(elementsIn(await html("<p><b>x</b>".repeat(5000))).length).toBe(10_000);
  await expect(html("<div>".repeat(100_000))).rejects.toThrow("html nests elements more than 256 deep");
  expect((await markdown(`[a]: /${"x".repeat(50_000)}\n\n${"[a] ".repeat(2000)}`)).length).toBeLessThan(200_000);
  await expect(html(`<p><b title="${"x".repeat(50_000)}">${"<p>x".repeat(20_000)}`)).rejects.toThrow("grows more than");
});

test("an element that is not allowed may have any number of children", async () => {
  const many = "a<br>".repeat(80_000);
  expect((await html(`<font><li>${many}</li></font>`)) === many).toBe(true);
});

test("wrong arguments are named", async () => {
  await expect(renderRichText(site, "# Tea")).rejects.toThrow("text must be { markdown: text } or { html: text }");
  await expect(markdown(7)).rejects.toThrow("markdown must be a string, not number");
  await expect(markdown("", { link: String })).rejects.toThrow("link is not a known option");
  await expect(markdown("", { images: { size: "" } })).rejects.toThrow("size is not a known option");
});
