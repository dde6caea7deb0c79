import fc from "fast-check";
import { parse } from "parse5";
import { describe, expect, test } from "vitest";
import { EXPLICIT, put, render, renderPath, respond } from "../../support/pages.ts";
import { newSite, refused } from "../../support/plinth.ts";

const site = await newSite();
await put(
  site,
  { "/bits/old": "<$V$>", "/bits/old-flagged": "<$V/f$>", "/bits/old-parses": '<%Page template="<$V$>"%>' },
  EXPLICIT,
);
await put(site, { "/bits/new": "<$V$>" });
await put(site, { "/bits/cam": "::V::" }, { syntax: "TEMPLATE_SYNTAX_CAM" });
const withX = (template, X, more) => render(site, template, { params: { X }, ...more });

function elementsOf(node) {
  return (node.childNodes ?? []).flatMap((child) => (child.tagName ? [child, ...elementsOf(child)] : []));
}

const HOSTILE = [
  "<script>",
  "</p>",
  '"',
  "'",
  "&lt;",
  "&amp;",
  "&#60;",
  "<%End%>",
  "<$X$>",
  "<!--",
  "}",
  "'}",
  "::V::",
  "\\",
  " ",
  "é😀",
  "onload=",
  "`",
];
const hostile = fc.array(fc.constantFrom(...HOSTILE), { maxLength: 6 }).map((parts) => `a${parts.join("")}z`);

test("outside text stays text, escaped once, through any chain of arguments and templates", async () => {
  const ways = [
    (inner) => `<%Page path=/bits/old V={${inner}}%>`,
    (inner) => `<%Page path=/bits/old-flagged V={${inner}}%>`,
    (inner) => `<%Page path=/bits/old-parses V={${inner}}%>`,
    (inner) => `<%Page/h path=/bits/new V={${inner}}%>`,
    (inner) => `<%Page path=/bits/cam V={${inner}}%>`,
    (inner) => `<%Page template={${inner}}%>`,
    (inner) => `<%Page/f template={${inner}} unparsed%>`,
    (inner) => `<%Condition a.value=1 a.template={${inner}}%>`,
    (inner) => `<%Clipboard mode=set name=c value={${inner}}%><%Clipboard name=c%>`,
    (inner) => `<%SetArg name=V value={${inner}} override%><%Page pass path=/bits/old%>`,
  ];
  const origins = ["<$X$>", "<$X/h$>", "<%CgiParam name=x%>", "<%Cookie name=x%>", "<%Clipboard name=x%>"];
  const property = fc.asyncProperty(
    hostile,
    fc.constantFrom(...origins),
    fc.array(fc.constantFrom(...ways), { maxLength: 4 }),
    async (x, origin, chain) => {
      const tag = chain.reduce((inner, way) => way(inner), origin);
      const given = { params: { X: x }, query: { x }, cookies: { x }, data: { x } };
      const html = await render(site, `<p title="${tag}" lang='${tag}'>${tag}</p><textarea>${tag}</textarea>`, given);
      const [, , , p, textarea, ...others] = elementsOf(parse(html));
      expect([p.attrs, others]).toEqual([
        [
          { name: "title", value: x },
          { name: "lang", value: x },
        ],
        [],
      ]);
      for (const { childNodes } of [p, textarea]) expect(childNodes.map(({ value }) => value)).toEqual([x]);
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 200 });
});

test("an explicit page escapes nothing of its own, but an escaping fragment within it does", async () => {
  const template = '<$X$>|<%Page path=/bits/new V="<i><$X/f$></i>"%>|<%Page template="<$X$>"%>';
  expect(await withX(template, "<b><%%>", EXPLICIT)).toBe("<b><%%>|<i>&lt;b&gt;&lt;%%&gt;</i>|<b><%");
});

test("/raw leaves text unescaped, and it is still no template", async () => {
  expect(await withX('<$X/raw$><%Page template="<$X/raw$>"%>', "<b><$X$>")).toBe("<b><$X$><b><$X$>");
  expect(await withX("<%Page/raw path=/bits/new V=<$X$>%><$X/h$>", "<b>")).toBe("<b>&lt;b&gt;");
});

test.each([
  "<script>let a = '<$X$>'</script>",
  "<script>let a = '<$X/h$>'</script>",
  "<script>let a = <$X/j$></script>",
  "<script>// it's\nlet a = <$X/j$></script>",
  "<SCRIPT type=module>\n'</scriptx>'; '<%Page path=/bits/old V=<$X$>%>'</script>",
  "<a onclick=\"go('<$X$>')\">",
  "<a href=\" JavaScript:go('<$X$>')\">",
  "<script>let a = `$\x7b<$X/j$>}`</script>",
  '<script>let r = /["/]"/, a = <$X/j$>, b = ""</script>',
  '<meta content="0;url=<$X$>" http-equiv="refresh">',
  '<link href="<$X$>" rel="stylesheet">',
  "<p class=<$X$>>",
  "<p class = a<$X$>>",
  "<p <$X/h$>>",
  "<<$X$>>",
  '<iframe srcdoc="<$X$>">',
  '<script src="<$X$>"></script>',
  '<meta http-equiv="refresh" content="0;url=<$X$>">',
  '<%Condition a.value=1 a.objname="<$X$>"%>',
  '<%Condition a.value=1 a.objname="<$X/raw$>"%>',
  '<%Page template="&lt;%<$X$>%&gt;"%>',
  '<%Cookie name="<$X$>" value=1%>',
  '<%Cookie name=a value=1 domain="<$X$>"%>',
  '<%SetArg name="<$X$>"%>',
  '<%Clipboard mode="<$X$>" name=a%>',
])("is refused: %s", async (template) => {
  const { metadata } = await refused(withX(template, "Page"), "TEMPLATE_INVALID");
  expect(Number(metadata.line)).toBeGreaterThan(0);
});

test("flagged, it stays a string in a script, a handler and an unquoted attribute", async () => {
  const template =
    "<p class=<$X/h$> onclick=\"out.push('<$X/j$>')\"></p><script>out.push(\"<$X/j$>\", `<$X/j$>`, decodeURIComponent('<$X/q$>'), <$N/j$>)</script>";
  const property = fc.asyncProperty(
    hostile,
    fc.constantFrom("", "</script>", `$\{out}`, "\n", "%27"),
    async (text, more) => {
      const X = text + more;
      const [, , , p, script, ...others] = elementsOf(
        parse(await render(site, template, { params: { X, N: "-1.5" } })),
      );
      const out = [p.attrs[0].value];
      for (const code of [p.attrs[1].value, script.childNodes[0].value]) new Function("out", code)(out);
      expect([out, p.attrs.length, others]).toEqual([[X, X, X, X, X, -1.5], 2, []]);
    },
  );
  await fc.assert(property, { seed: 12, numRuns: 100 });
});

test.each([
  ['<a href="<$X$>">', "javascript:alert(1)", "about:invalid"],
  ['<a href="<$X/h$>">', " \tJava\nScript:alert(1)", "about:invalid"],
  ["<a href=<$X/h$>>", "javascript:alert(1)", "about:invalid"],
  ['<a href="<$X/q$>">', "javascript:alert(1)", "about:invalid"],
  ['<a href="<$X$>script:go()">', "java", "about:invalid"],
  ['<a href="<$X$><$X$>:1">', "vbs", "about:invalid"],
  ['<a href="java<$X$>">', "script:alert(1)", "java"],
  ["<a href='<$X$>'>", "data:text/html,x", "about:invalid"],
  ['<a href="<$X$>">', "https://x.test/?a=1&b='2'", "https://x.test/?a=1&b='2'"],
  ['<a href="<$X$>">', "mailto:a@x.test", "mailto:a@x.test"],
  ['<a href="/go?to=<$X$>">', "javascript:1", "/go?to=javascript:1"],
  ['<a href="/<$X$>">', "\t/x.test", "/%2Fx.test"],
  ['<a href="sms:<$X$>">', "123", "sms:123"],
])("the link %s with %j leads to %s", async (template, X, wanted) => {
  const [, , , a] = elementsOf(parse(await withX(`${template}x</a>`, X)));
  expect(a.attrs).toEqual([{ name: "href", value: wanted }]);
});

test("a script is followed through comments, patterns, divisions and template literals", async () => {
  const code =
    "/* it's */ const n = 4 / 2, r = /'/; // \"\nout.push(`$\x7b{ a: '<$X/j$>' }.a}<$X/j$>`); if (n) /'/.test(''); out.push('\\'', (n) / 2, '')\nout.push('<$X/j$>', (n) / 2, '<$X/j$>')";
  const X = "a'`(=)";
  const out = [];
  new Function("out", (await withX(`<script>${code}</script>`, X)).slice("<script>".length, -"</script>".length))(out);
  expect(out).toEqual([X + X, "'", 1, "", X, 1, X]);
  expect(await withX("<script>if (a) /'/.test(<$X/j$>)</script>", "alert(1)")).not.toContain("alert(");
});

test("a page's description and canonical link may be outside text", async () => {
  const template =
    '<meta http-equiv="a" content="b"><meta name="description" content="<$X$>"><link rel="canonical" href="<$X$>">';
  expect((await withX(template, "https://x.test/")).match(/x\.test/g).length).toBe(2);
});

test("a tag is not run once one of its arguments has redirected", async () => {
  const response = await respond(site, '<%Cookie name="a" value={<%Redirect url="/x"%>rest}%>');
  expect([response.redirectUrl, response.setCookies]).toEqual(["/x", []]);
});

test("in a style it can only be a value", async () => {
  const template = '<style>p { color: <$X$> }</style><p style="width: <$X$>">';
  expect(await withX(template, "#f00")).toBe('<style>p { color: #f00 }</style><p style="width: #f00">');
  expect((await withX(template, "red;}</style>url(x)")).match(/[;(<]/g)).toEqual(["<", "<", "<"]);
});

test.each(["a/b", "..", ".", "", "/bits/new"])("%j cannot change the shape of a path", async (X) => {
  await refused(withX('<%Page path="/bits/<$X$>" V=1%>', X), "TEMPLATE_INVALID");
  await refused(withX('<%Clipboard name="a/<$X$>/b"%>', X), "TEMPLATE_INVALID");
  expect(await withX('<%Page path="/bits/<$X$>" V=1%>', "new")).toBe("1");
});

test("it brings no operator to a condition, and no attribute to a cookie", async () => {
  const template = '<%Condition a.arg="<$X$>" a.template=yes default.template=no%><%Cookie name=a value="<$X$>"%>';
  const { text, setCookies } = await respond(site, template, { params: { X: "X!;\r\nSet-Cookie: b=1" } });
  expect([text, setCookies]).toEqual(["no", ["a=X!%3B%0D%0ASet-Cookie%3A%20b%3D1; Path=/"]]);
});

describe("a page of another type", () => {
  test.each([
    ["/a.txt", "<$X$> <$X/h$>", "text/plain", '=<"a">, =&lt;"a"&gt;,'],
    ["/a.csv", '<$X$>,"<$X$>"', "text/csv", `"'=<""a"">,","'=<""a"">,"`],
    ["/b.csv", "a <$X$> b;c", "text/csv", '"a =<""a"">, b";c'],
    ["/a.json", '{"a": "<$X$>"}', "application/json", '{"a": "=\\u003c\\"a\\"\\u003e,"}'],
    ["/a.xml", "<a><$X$></a>", "application/xml", "<a>=&lt;&quot;a&quot;&gt;,</a>"],
  ])("%s", async (path, text, mimeType, wanted) => {
    await put(site, { [path]: text });
    expect(await renderPath(site, path, { params: { X: '=<"a">,' } })).toMatchObject({ mimeType, text: wanted });
  });
});

test("no length of one value lets the next out of a handler's string", async () => {
  const template = "<a onclick=\"go('<$X/j$>', <$N/j$>)\">";
  for (const length of [62, 63, 64]) {
    const X = `${"a".repeat(length)}\\`;
    await refused(render(site, template, { params: { X, N: "run()" } }), "TEMPLATE_INVALID");
    expect(await render(site, template, { params: { X, N: "1" } })).toContain("\\\\', 1)");
  }
  expect(await withX("<script>go(8/<$X/j$>/2, '<$X/j$>', <$X/j$>)</script>", "4")).toContain("go(8/4/2, '4', 4)");
});

test.each([
  "<svg><title/><path/></svg>",
  '<svg><style type="text/css" /></svg>',
  "<svg><svg></svg><script/></svg><title>a <b</title>",
  "<svg/><title>a <b</title>",
  '<%Header type="image/svg+xml"%><title/>',
])("the page is still guarded after %s", async (start) => {
  expect(await withX(`${start}<a href="<$X$>">`, "javascript:run()")).toContain('href="about:invalid"');
  await refused(withX(`${start}<script>go('<$X$>')</script>`, "x"), "TEMPLATE_INVALID");
});

test("an entity does not end the string of an SVG's script, where it would be decoded", async () => {
  const X = "&#39;, 2, &#39;";
  const script = elementsOf(parse(await withX("<svg><script>out.push('<$X/j$>')</script></svg>", X))).at(-1);
  const out = [];
  new Function("out", script.childNodes[0].value)(out);
  expect(out).toEqual([X]);
});

test("an empty value without quotes does not take the next attribute", async () => {
  const attributes = async (template) => elementsOf(parse(await withX(template, ""))).at(-1).attrs;
  expect(await attributes('<a title=<$X/h$><$X/h$> href=<$X/q$> id="a">')).toEqual([
    { name: "title", value: "" },
    { name: "href", value: "" },
    { name: "id", value: "a" },
  ]);
  expect(await attributes("<a title=<$X/h$>px>")).toEqual([{ name: "title", value: "px" }]);
});

test.each([
  ["<", "/script "],
  ["</", "script "],
  ["</scr", "ipt "],
  ["<", "!--"],
])("after %s in a script's string, %s is only text", async (start, X) => {
  const page = await withX(`<script>out.push("${start}<$X/j$>", "<script>")</script>`, X);
  const out = [];
  new Function("out", elementsOf(parse(page)).find(({ tagName }) => tagName === "script").childNodes[0].value)(out);
  expect(out).toEqual([start + X, "<script>"]);
});

test("in CSV a signed number stays a number, and a sum does not", async () => {
  const template = "<%Header type=text/csv%><$X$>,<$Y$>";
  expect(await render(site, template, { params: { X: "-1.5", Y: "-1+2" } })).toBe("-1.5,'-1+2");
});
