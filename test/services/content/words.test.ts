import { expect, test } from "vitest";
import { newContent, PREVIEW } from "../../support/content.ts";
import { streamOf } from "../../support/store.ts";

const HTML = `<!-- note --><p class="teaser">Caf&eacute; <b>W</b>ien<br>Dampf&shy;er</p><ul><li>one<li>two</ul>
  <img alt="Torte" src="photo.jpg"><script>if (a<b) track()</script><style>p { color: red }</style>
  <template><p>later</p></template>`;
/** A type, a text, words that a reader sees in it, and words of its source. */
const CASES = [
  ["text/html; charset=utf-8", HTML, "café wien dampfer one two torte", "teaser eacute note track color later photo p"],
  [
    "application/ld+json",
    '\ufeff{"title": "K\\u00e4se\\nBrot", "price": 12, "on": true, "body": ["<p class=\\"lead\\">Cr&egrave;me</p>", "x <y"]}',
    "käse brot 12 crème y",
    "title u00e4se nbrot true lead",
  ],
  ["image/svg+xml", '<svg class="logo"><text>Th&#233;</text><text><![CDATA[Kanne]]></text></svg>', "thé kanne", "logo"],
  [
    "text/markdown",
    '_Tee_ [Karte](/menu) `<T>` snake_case <span class="new">Caf&eacute;</span> <https://example.com>',
    "tee karte T snake_case café example",
    "menu new span",
  ],
  ["text/plain", "<b>Caf&eacute;</b> Dampf\u00ader 我在北京工作 ภาษาไทย", "b eacute dampfer 北京 ไทย", "café dampf"],
];

test.each(CASES)("words are found in the text that a reader of %s sees", async (mimeType, text, seen, source) => {
  const { editor } = await newContent();
  await editor.saveDraft({ name: "given", text, mimeType });
  await editor.saveDraft({ name: "kept", text: "1", mimeType });
  await editor.saveDraft({ name: "kept", text });
  await editor.importContent(streamOf({ versions: [{ name: "imported", text, mimeType }] }));
  const find = async (words) => (await editor.listItems({ view: PREVIEW, words })).items.map(({ name }) => name);
  expect(await find(seen)).toEqual(["given", "imported", "kept"]);
  for (const word of source.split(" ")) expect(await find(word), word).toEqual([]);
});

test("deeply nested HTML and JSON are read", async () => {
  const { editor } = await newContent();
  const depth = 100_000;
  await editor.saveDraft({ name: "html", text: `${"<div>".repeat(depth)}core`, mimeType: "text/html" });
  const text = `${"[".repeat(depth)}"core"${"]".repeat(depth)}`;
  await editor.saveDraft({ name: "json", text, mimeType: "application/json" });
  expect((await editor.listItems({ view: PREVIEW, words: "core" })).items).toHaveLength(2);
});
