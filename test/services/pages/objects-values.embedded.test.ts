import fc from "fast-check";
import { expect, test } from "vitest";
import { EXPLICIT, put, render } from "../../support/pages.ts";
import { newSite, refused } from "../../support/plinth.ts";

const site = await newSite();
const invalid = async (template, words, more) =>
  expect((await refused(render(site, template, more), "TEMPLATE_INVALID")).message).toContain(words);

test.each([
  ['<%Date gmtime="0"%>', "Thu Jan  1 00:00:00 1970"],
  ['<%Date gmtime="-86400" style="dateonly" format="%Y"%>', "12/31/1969"],
  ['<%Date gmtime="1720000000" timezone="US/Eastern" format="%H:%M %Z"%>', "05:46 EDT"],
  ['<%Date gmtime="2031-06-07T08:09:10+02:00" style="short"%>', "06:09:10 06/07/2031"],
  ['<%Math formula="0.1+0.2"%> <%Math formula="2/3"%> <%Math formula="1e21/4"%>', "0.3 0.666666666666667 2.5e+20"],
  ['<%Math formula="010+1_000"%> <%Math formula="0"%> <%Math formula="-2**2+2**-1"%>', "1010 0 -3.5"],
  [`<%Math formula='5-{a}' value.a="-2"%> <%Math formula='{a}**2' value.a="-3"%>`, "7 9"],
  ['<%Math formula="max(1,sum(2,3),min(9,4))+abs(-1)*sqrt(16)"%>', "9"],
  ['<%Math formula="1/8" format="%.2f"%> <%Math formula="5/2" format="%.0f"%>', "0.12 2"],
  ['<%Math formula="-7.9" format="[%05d]"%><%Math formula="255" format="[%-6x]"%>', "[-0007][ff    ]"],
  ['<%Math formula="99999.5" format="%.3e"%> <%Math formula="1/80000" format="%+g%%"%>', "1.000e+05 +1.25e-05%"],
  [
    '<%Styler number="-1234567.9"%> <%Styler dollars="1234.565"%> <%Styler dollar="-1e3"%>',
    "-1,234,567 $1,234.57 $-1,000.00",
  ],
  ['<%Styler percent="3" total="4" format="%d of 100"%> <%Styler text="plain"%>', "75 of 100 plain"],
  [
    '<%Utility mode="number-ordinal-suffix" number="-1002"%><%Utility mode="number-ordinal-suffix" number="211"%>',
    "ndth",
  ],
  [
    '<%Utility mode="select-time-range" type="quarters" start="2010-4" end="2011-1" current="2010-4"%>',
    '<OPTION VALUE="2011-1">2011, 1-st Qtr<OPTION VALUE="2010-4" SELECTED >2010, 4-th Qtr',
  ],
  ['<%Utility mode="select-time-range" type="days" start="8" end="9"%>', '<OPTION VALUE="9">9<OPTION VALUE="8">8'],
  [`<%SetArg name="real" value="2"%><%Condition a.value="1" a.objname="Styler" a.pass%>`, "2.00"],
  [`<%Condition a.number="1" a.objname="SetArg" a.name="N"%><$N$>`, "on"],
  ["<%Condition 2.value=1 2.template=two 10.value=1 10.template=ten 1.value=0 1.template=one%>", "ten"],
  [
    '<%Condition a.number="0.0" a.template=a b.length="" b.template=b c.secure c.template=c d.length=0 d.template=d%>',
    "d",
  ],
  [
    "<%Clipboard mode=array-push name=l value=a%><%Clipboard mode=array-push name=l value=b%><%Clipboard mode=array-pop name=l%><%Clipboard mode=array-size name=l%>",
    "b1",
  ],
  [
    "<%Clipboard mode=set name=a/b value=1%><%Clipboard name=a/b%><%Clipboard mode=set name=a%><%Clipboard name=a/b default=-%>",
    "1-",
  ],
])("%s", async (template, text) => expect(await render(site, template)).toBe(text));

test("Date shows the present by default", async () => {
  const before = Math.floor(Date.now() / 1000);
  expect(Number(await render(site, '<%Date format="%s"%>'))).toBeGreaterThanOrEqual(before);
});

test("CgiParam cleans its default as it would a value", async () => {
  expect(await render(site, '[<%CgiParam name="k" default=" <b>x "%>]', EXPLICIT)).toBe("[b x]");
});

test.each([
  ['<%Date gmtime="1e18"%>', "gmtime must be"],
  ['<%Date gmtime="soon"%>', "gmtime must be"],
  ['<%Date timezone="Mars/Base"%>', "timezone must be an IANA"],
  [`<%Date format="${"%99c".repeat(251)}"%>`, "at most 1000"],
  ['<%Math formula="1" format="%999999999d"%>', "at most 100"],
  ['<%Styler real="1" format="%.999999999f"%>', "at most 100"],
  [`<%Math formula="${"(".repeat(1001)}"%>`, "at most 1000"],
  ['<%Utility mode="select-time-range" type="days" end="999999999"%>', "at most 1000"],
  ['<%Utility mode="select-time-range" type="quarters" start="1001-1" end="9999-1"%>', "at most 1000"],
  ['<%Utility mode="select-time-range" type="weeks"%>', "days or quarters"],
  ["<%Styler%>", "is required"],
  ['<%Date gmtime="2031-02-30"%>', "gmtime must be"],
])("bad input is refused by name, case %$", (template, words) => invalid(template, words));

test.each([
  ['<%Styler dollars="1,234.50"%>', "dollars must be a number", "$1.00"],
  ['<%Styler percent="1" total="all"%>', "total must be a number", "0.00%"],
  ['<%Date gmtime="0" style="long"%>', "style must be one of", "Thu Jan  1 00:00:00 1970"],
  ['<%Utility mode="number-ordinal-suffix" number="1,002"%>', "number must be a number", "st"],
  ['<%Utility mode="select-time-range" type="days" start="one" end="1"%>', "start must be", '<OPTION VALUE="1">1'],
  [
    '<%Utility mode="select-time-range" type="quarters" start="1999" end="2000-1"%>',
    "start must be",
    '<OPTION VALUE="2000-1">2000, 1-st Qtr',
  ],
  ['<%TextTable mode="start" format="l"%><%TextTable mode="render" width="wide"%>', "width must be", ""],
  [`<%Math formula='{net}+{tax}' value.net="5" value.txa="1"%>`, "value.tax", "5"],
  ['<%Math formula="2*"%>', "Unable to calculate", ""],
  ['<%Condition a.vaule="1" a.template="a" default.template="b"%>', "has no test", "b"],
  ['<%SetArg name="N" value="5"%><%Condition a.arg="N>1,000" a.template="many"%>', "must be a number", "many"],
  ['<%Cookie name="a" value="b" samesite="stirct"%>', "samesite must be", ""],
])("%s is refused, and falls back only in an explicit page", async (template, words, explicitText) => {
  await invalid(template, words);
  expect(await render(site, template, EXPLICIT)).toBe(explicitText);
});

test("what is no number is neither less nor greater than one", async () => {
  const template = '<%Condition a.arg="N<5" a.template="few" b.arg="N>5" b.template="many" default.template="?"%>';
  for (const N of ["lots", "1,000"]) expect(await render(site, template, { params: { N } })).toBe("?");
});

test.each([
  ["process.exit(1)", "FUNCTION"],
  ["abs(1)+constructor(1)", "FUNCTION"],
  ["1;2", "FORMULA"],
  ["{bad}", "VALUE"],
  ["time", "CALCULATE"],
  ["1/(1/0)", "CALCULATE"],
  ["9**9**9", "CALCULATE"],
  ["sqrt(-1)", "CALCULATE"],
  ["(".repeat(1000), "CALCULATE"],
])("Math gives its default for what is no arithmetic, case %$", async (F, code) => {
  const template = `<%Math formula="<$F$>" value.bad="1+1" default="none" template='<$RESULT$> <$ERRCODE$>'%>`;
  expect(await render(site, template, { params: { F } })).toBe(`none ${code}`);
});

test("Math agrees with the tree that a formula was written from", async () => {
  const OPERATORS = {
    "+": [1, (a, b) => a + b],
    "-": [1, (a, b) => a - b],
    "*": [2, (a, b) => a * b],
    "/": [2, (a, b) => a / b],
  };
  const within = (part, rank) => (part.rank < rank ? `(${part.text})` : part.text);
  const finite = (value) => (Number.isFinite(value) ? value : Number.NaN);
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 5 },
      fc
        .integer({ min: -400, max: 400 })
        .map((quarters) => ({ text: String(quarters / 4), value: quarters / 4, rank: 3 })),
      fc.tuple(tie("tree"), fc.constantFrom(...Object.keys(OPERATORS)), tie("tree")).map(([left, sign, right]) => {
        const [rank, apply] = OPERATORS[sign];
        return {
          text: within(left, rank) + sign + within(right, rank + 1),
          value: finite(apply(left.value, right.value)),
          rank,
        };
      }),
      fc
        .tuple(tie("tree"), tie("tree"))
        .map(([a, b]) => ({ text: `max(${a.text}, ${b.text})`, value: Math.max(a.value, b.value), rank: 3 })),
    ),
  }));
  const trees = fc.sample(tree, { seed: 10, numRuns: 500 });
  const printed = await render(site, trees.map(({ text }) => `<%Math formula="${text}" default="NaN"%>`).join(" "));
  expect(printed.split(" ").map(Number)).toEqual(trees.map(({ value }) => Number(value.toPrecision(15))));
});

test("Math prints a number or its default, whatever a visitor types", async () => {
  const unit = fc.constantFrom(..."0123456789()+-*/.,e_ {}<%'", "**", "min(", "sqrt(", "{a}");
  const formulas = fc.sample(fc.string({ unit, minLength: 1 }), { seed: 11, numRuns: 1000 });
  const template = `<%Clipboard mode="array-list" name="formulas" template='<%Math formula="<$VALUE$>" default="no"%> '%>`;
  const results = (await render(site, template, { data: { formulas } })).trim().split(" ");
  expect(results).toHaveLength(1000);
  expect(results.filter((result) => result !== "no").length).toBeGreaterThan(20);
  for (const result of results) expect(result).toMatch(/^(no|-?\d+(\.\d+)?(e[+-]\d+)?)$/);
});

test.each([
  '<%Date gmtime="0" format="<$V$>"%>',
  '<%Math formula="1" format="<$V$>"%>',
  '<%Math formula="1/0" default="<$V$>"%>',
  `<%Math formula="<$V$>" template='<$FORMULA$>'%>`,
  '<%Styler real="1" format="<$V$>"%>',
  '<%Styler text="<$V$>"%>',
  '<%Utility mode="config-param" name="none" default="<$V$>"%>',
  '<%CgiParam name="none" default="<$V$>"%>',
])("outside text is escaped once, and never run, in %s", async (template) => {
  expect(await render(site, template, { params: { V: "<b>&<$X$>" } })).toBe("&lt;b&gt;&amp;&lt;$X$&gt;");
});

test("a style gets the formatted numbers, and a visitor can choose one only within its folder", async () => {
  await put(site, { "/bits/styler/price": "<$TEXT$>: <$DOLLARS$>", "/bits/secret": "secret" });
  const template = '<%Styler style="<$S$>" text="Tea" dollars="3"%>';
  expect(await render(site, template, { params: { S: "price" } })).toBe("Tea: $3.00");
  await invalid(template, "one part of path", { params: { S: "../secret" } });
});

test("pass-cgi-params repeats every value, escaped once for where it lands", async () => {
  const request = { query: { "a<": `"'&` }, repeatedQuery: { copy: { values: ["1", "2"] } } };
  const tag = (more) => `<%Utility mode="pass-cgi-params" params="*" ${more}%>`;
  expect(await render(site, `<a href="/${tag('prefix="?"')}">`, request)).toBe(
    '<a href="/?a%3c=%22%27%26&amp;copy=1&amp;copy=2">',
  );
  expect(await render(site, `<%Header type="text/plain"%>${tag("")}`, request)).toBe("a%3c=%22%27%26&copy=1&copy=2");
  expect(await render(site, `<%Page template={${tag('result="form" except="c*"')}}%>`, request)).toBe(
    '<INPUT TYPE="HIDDEN" NAME="a&lt;" VALUE="&quot;&#39;&amp;">',
  );
});

test("tracking-url knows the large carriers, and those of the config", async () => {
  await site.sites.setSiteConfig({ config: { tracking_urls: { bike: "https://bike.example/?n=" } } });
  const link = (C) =>
    render(site, '<%Utility mode="tracking-url" carrier="<$C$>" tracknum="1 &2"%>', { params: { C } });
  expect(await link("FedEx")).toMatch(/^https:\/\/www\.fedex\.com\/.*=1%20%262$/);
  expect([await link("bike"), await link("pigeon")]).toEqual(["https://bike.example/?n=1%20%262", ""]);
});

test("Condition compares as text or as numbers, and what is undefined fails", async () => {
  const tests = ["N<10", "N<9", "N>8", "N>9", "N=9", "N=9.0", "N!9.0", "N!9", "NONE!9", "NONE<9"];
  const tags = tests.map((one) => `<%Condition a.arg="${one}" a.template=y default.template=n%>`);
  expect(await render(site, tags.join(""), { params: { N: "9" } })).toBe("ynynynynnn");
});

test.each([
  ['[<%Cookie name="" default="none"%><%Cookie name="" value="1"%><%Redirect url=""%>]', "[none]"],
  ['<%Condition a.siteconf="" a.template="a" b.clipboard="" b.template="b" default.template="none"%>', "none"],
  [`<%Page x="<$NOPE$>" x="b" template='<$x$>'%>`, "b"],
  [`<%Page x={<%Clipboard mode="set" name="a" value="1"%>} x template='<$x$><%Clipboard name="a"%>'%>`, "on"],
  [`<%Debug set="show-path" template='x<%Clipboard mode="set" name="a" value="ok"%>'%><%Clipboard name="a"%>`, "ok"],
  [
    `${["b", "a", "b"].map((tag) => `<%Benchmark mode="enter" tag="${tag}"%><%Benchmark mode="leave" tag="${tag}"%>`).join("")}<%Benchmark mode="system_stop"%><%Benchmark mode="stats" orderby="count" header.template='<$TOTAL_ITEMS$>:' template=' <$TAG$><$COUNT$>'%>`,
    "2: b2 a1",
  ],
])("%s prints what it does in XAO", async (template, text) =>
  expect(await render(site, template, EXPLICIT)).toBe(text),
);
