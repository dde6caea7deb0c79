import { expect, test } from "vitest";
import { analyzerFor, highlight, marked, parseQuery } from "./support.js";

const english = analyzerFor("en");
const excerpt = (text, options, query = "tea") => highlight(text, parseQuery(query, english), english, options).excerpt;

test.each([
  ["html", '<p class="x">tea</p><p>caf&eacute; &amp; a&nbsp;b</p>', "tea café & a b"],
  ["html", "tea<b>pot</b><br>lid<script>if (a<b) x()</script><style>p{}</style><!-- note -->", "teapot lid"],
  ["html", '<a href="/x" title="a > b">tea</a> 1 < 2 <template><p>x</p></template><img src="', "tea 1 < 2"],
  ["markdown", "# Tea\r\n\r\n> 1. **big** _red_ ~~old~~\r\n- [x] done\r\n\r\n---\r\n", "Tea big red old done"],
  ["markdown", '[tea](https://a.example/b_(c) "Title") [![pot](p.png)](/q) [cup][1]\n\n[1]: /cups', "tea pot cup"],
  ["markdown", "tea `<b>&amp;` \\*a\\* plan_b 2*3 a[1] a<b", "tea <b>&amp; *a* plan_b 2*3 a[1] a<b"],
  ["markdown", "tea\n```html\n<p>_a_</p>\n```\n<https://a.example/>", "tea <p>_a_</p> https://a.example/"],
  ["markdown", '<div id="x">tea &lt; <b>step</b> 1. go</div><script>x()</script>', "tea < step 1. go"],
  ["markdown", "| Tea | Size |\r\n|:--|--:|\r\n|*red*|a\\|b `c|d`|\r\n\r\nx | y", "Tea Size red a|b c|d x | y"],
  ["markdown", "tea[^1][^note], `[^a]`\n\n[^1]: Green", "tea, [^a] Green"],
  ["html", 'tea<div HIDDEN><div>a</div><p>b</div>c <b hidden="">d</b> <img hidden>e', "tea c e"],
  ["html", "tea<ul><li hidden>a<ul><li>b</ul><li>c<li hidden>d</ul><p hidden>e<br>f<p>g", "tea c g"],
  ["html", '<p hidden="until-found">tea</p><p class="hidden" aria-hidden="true">a</p>', "tea a"],
])("the %s %j reads as %j", (format, text, expected) => {
  expect(excerpt(text, { format }).text).toBe(expected);
});

test("matches point into the stored text, in code points", () => {
  const html = "🍵 <i title='teapot'>caf&eacute;</i> tea<b>pot</b>";
  expect(marked("cafe teapot", html, { format: "html" })).toEqual(["caf&eacute;", "tea<b>pot"]);
  expect(marked("teapot", "🍵 [*teapot*](/teapot)", { format: "markdown" })).toEqual(["teapot"]);
});

test("a snippet is the passage with the most of the query's words, cut between words", () => {
  const filler = "lorem ipsum dolor ".repeat(20);
  const found = excerpt(`amber ${filler}an amber glaze ${filler}`, { snippetLength: 40 }, "amber glaze");
  expect(found).toMatchObject({ text: "dolor an amber glaze lorem ipsum dolor", moreBefore: true, moreAfter: true });
});
