import { expect, test } from "vitest";
import { EXPLICIT, put, render } from "../../support/pages.ts";
import { newSite, refused } from "../../support/plinth.ts";

const site = await newSite();
const invalid = async (template, words) =>
  expect((await refused(render(site, template), "TEMPLATE_INVALID")).message).toContain(words);

const NUMBERED =
  "<$FIRSTFEW$><$PREVIOUS_BLOCKS$><$PREVIOUS_ADJACENT$><$CURRENT$><$NEXT_ADJACENT$><$NEXT_BLOCKS$><$LASTFEW$>";
const nav = (args, link = "<$PAGE_NUMBER$> ") => `<%MultiPageNav items_per_page="10"
  template='<$PREVIOUS$>${NUMBERED}<$NEXT$>' previous_page.template="back " next_page.template="on"
  current_page.template='*${link}' numbered_page.template='${link}' spacer.template=".. " ${args}%>`;

test.each([
  ['start_item="10" total_items="30"', "*1 2 3 on"],
  ['start_item="11" total_items="30"', "back 1 *2 3 on"],
  ['start_item="999" total_items="30"', "back 1 2 *3 "],
  ['start_item="" total_items="0" nonext_page.template="end"', "*1 end"],
  ['start_item="1" total_items="300" n_block_pages="2" max_blocks="2"', "*1 2 3 4 .. 9 10 .. 21 22 .. 29 30 on"],
  ['start_item="1" total_items="1e15" max_blocks="0" n_edge_pages="1"', "*1 2 3 4 .. 100000000000000 on"],
])("MultiPageNav with %s", async (args, text) => expect(await render(site, nav(args))).toBe(text));

test("each page's link knows its first item and its kind", async () => {
  expect(await render(site, nav('start_item="15" total_items="21"', "<$PAGE_START_ITEM$>:<$PAGE_TYPE$> "))).toBe(
    "back 1:PREVIOUS_ADJACENT *11:CURRENT 21:NEXT_ADJACENT on",
  );
});

test("an explicit page's links are escaped once by an escaping frame", async () => {
  await put(site, { "/bits/frame": "<$CURRENT$><$NEXT_ADJACENT$>" });
  const parts = `numbered_page.template='<$Q$>' current_page.template='<$Q/f$> ' previous_page.template="" next_page.template="" spacer.template=""`;
  const template = `<%MultiPageNav start_item=1 items_per_page=1 total_items=2 path=/bits/frame Q="<$Q$>" ${parts}%>`;
  expect(await render(site, template, { params: { Q: "a&b" }, ...EXPLICIT })).toBe("a&amp;b a&amp;b");
});

const row = (...cells) => `<%TextTable ${cells.map((cell, index) => `cell.${index}.template="${cell}"`).join(" ")}%>`;
const table = (format, rows, args = "") =>
  `<%TextTable mode="start" format="${format}"%>${rows}<%TextTable mode="render" ${args}%>`;

test("a table wraps its long cells, and aligns them", async () => {
  const rows = `${row("Figs", "ripe and sweet and soft", "3")}<%TextTable mode="ruler" symbol="="%>${row("🍐", "hard", "12")}`;
  expect((await render(site, table("l | l | R", rows, 'width="22"'))).split("\n")).toEqual([
    "Figs | ripe and   |   ",
    "     | sweet and  |   ",
    "     | soft       |  3",
    "======================",
    "🍐    | hard       | 12",
    "",
  ]);
});

test("a fixed width cuts a long word, and tables nest", async () => {
  expect(await render(site, table("3r|", row("abcdefg h")))).toBe("abc|\ndef|\n  g|\n  h|\n");
  expect(await render(site, table("|3l|", `<%TextTable cell.a.template='${table("l|l", row("a", "b"))}'%>`))).toBe(
    "|a|b|\n",
  );
});

test("outside text in a table is measured as typed, escaped once and never run", async () => {
  const template = table("l|6l|", row("<i><$V$></i>", "<$V$>") + row("x", "y"));
  expect(await render(site, template, { params: { V: "<$X$> &<b>" } })).toBe(
    "<i>&lt;$X$&gt; &amp;&lt;b&gt;</i>|&lt;$X$&gt; |\n                 |&amp;&lt;b&gt;  |\nx                |y     |\n",
  );
});

test.each([
  [nav('start_item="1" total_items="1e300"'), "total_items must be from 0"],
  [nav('start_item="1" total_items="1e9" n_adjacent_pages="1e8"'), "n_adjacent_pages must be from 0 to 100"],
  [nav('start_item="1" total_items="5" items_per_page="0"'), "items_per_page must be from 1"],
  [nav('total_items="5"'), "start_item is required"],
  [table("l|l", row("a")), "1 cells, but the format has 2"],
  [table("c", ""), "format must be"],
  [table("999999999l", ""), "format must be"],
  [table("l", "", 'width="1e9"'), "width must be from 0 to 10000"],
  [table("l", row("x".repeat(20_001))), "at most 20000"],
  ['<%TextTable mode="draw"%>', "mode must be one of"],
  [row("a"), "there is no table"],
])("bad input is refused by name, case %$", (template, words) => invalid(template, words));

test("a table that padding makes huge ends at the limit", async () => {
  const template = table("9999l".repeat(3), row("<$V$>", "", ""));
  await refused(render(site, template, { params: { V: "a\n".repeat(5000) } }), "LIMIT_EXCEEDED", {
    limit: "render_bytes",
  });
});
