import { expect, test } from "vitest";
import { richTextLinks } from "../../../server/dist/services/object-store/versions/rich-text.js";

test.each([
  [
    "markdown",
    "![a](plinth:image/i) [b](<plinth:entry/a/b c> 'title') ![again](plinth:image/i)",
    "image i, entry a/b c",
  ],
  ["markdown", "<plinth:entry/a?x#y> and <a href=plinth:image/i>", "entry a, image i"],
  ["markdown", "\uFEFF[1]: plinth:entry/used\r\n[2]: plinth:entry/unused\r\n\r\n[a][1]", "entry used"],
  ["markdown", "`[a](plinth:entry/a)`\n\n    [a](plinth:entry/b)\n\n```\n[a](plinth:entry/c)\n```\nplinth:entry/d", ""],
  ["html", '<A HREF=" PLINTH:entry/a%2Fb&amp;c "><img src="&#112;linth:image/i">', "entry a/b&c, image i"],
  ["html", '<!-- <a href="plinth:entry/a"> --><script>"<a href=plinth:entry/b>"</script>[a](plinth:entry/c)', ""],
  [
    "html",
    '<img src="plinth:entry/a"><a href="plinth:entry/%"><a href="plinth:other/a"><a href="x:entry/a">',
    "unknown plinth:entry/a, unknown plinth:entry/%, unknown plinth:other/a",
  ],
])("%s: %j", (format, text, expected) => {
  const links = richTextLinks(text, format);
  expect(links.map(({ kind, id }) => `${kind} ${id}`).join(", ")).toBe(expected);
});

test("in very long Markdown, every URL counts", () => {
  const text = `${"- word\n".repeat(40_000)}![a](plinth:image/i "title") [b](plinth:entry/a(1)) \`plinth:entry/b\` plinth:prose [c](plinth:entries/c)`;
  expect(richTextLinks(text, "markdown").map(({ id }) => id)).toEqual(["i", "a(1)", "b", "plinth:entries/c"]);
});
