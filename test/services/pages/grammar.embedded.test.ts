import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EXPLICIT, put, render, renderPath } from "../../support/pages.ts";
import { newSite, refused } from "../../support/plinth.ts";

const site = await newSite();
const params = { A: "a<b", B: 'é "x"', EMPTY: "", BOX_W: "3", BOX_H: "4" };
const explicit = (template, more) => render(site, template, { params, ...EXPLICIT, ...more });

test.each([
  ['<$A$>|<% A %>|<%A ignored="<$NONE$>"%>', "a<b|a<b|a<b"],
  ["<%%> <$$> %> $>", "<% <$ %> $>"],
  [
    "<$A/h$> <$B/field$> <$B/q$> <$B/js$> <$EMPTY/s$> <$A/z$>",
    'a&lt;b é &quot;x&quot; %c3%a9%20%22x%22 é \\"x\\" &nbsp; a<b',
  ],
  ["1<!-- <$NONE$> -->2<!--[if x]><$BOX_W$><![endif]-->", "12<!--[if x]>3<![endif]-->"],
  ['kept<%End%><%Broken "', "kept"],
  [
    "<%Page template='<$V$>,<$W$>,<$X$>,<$Y$>,<$Z$>' V=\"<$BOX_W$>\" W='<$BOX_W$>' X={{<$BOX_H$>}} Y={'it's'} Z%>",
    "3,<$BOX_W$>,{4},it's,on",
  ],
  ["<%Page template='<$X$>' X=<%Page template=\"a b\"%>c%>", "a bc"],
  ["<%Page template='<$X$>' X=\"&lt;&#233;&amp;lt;&#<$BOX_W$>6;\"%>", "<é&lt;$"],
  ['<%Page template="<$A/h$>" unparsed%>', "a<b"],
  ["<%Page pass=\"*=BOX_*; !H; N=A\" template='<$W$><$N$><%Condition a.arg=H a.template=H%>'%>", "3a<b"],
  [
    "<%SetArg name=A value=1%><%SetArg name=C%><%Page template={<%SetArg name=A value=2 override%><$A$>}%><$A$><$C$>",
    "2a<bon",
  ],
])("%s", async (template, wanted) => {
  expect(await explicit(template)).toBe(wanted);
});

describe("an error gives the path, line and column", () => {
  test.each([
    ["one\r\n  <%Page x='y%>", 2, 12, "never closed"],
    ["\n\n<$A b$>", 3, 5, '"$>" should be here'],
    ["a\r<!-- open", 2, 1, "comment is never closed"],
    ["\uFEFF<%Page t={\n <$ }%>", 2, 2, "never closed"],
  ])("of a template that is put: %j", async (text, line, column, cause) => {
    const place = { path: "/bad.html", line: String(line), column: String(column) };
    expect((await refused(put(site, { "/bad.html": text }), "TEMPLATE_INVALID", place)).message).toContain(cause);
    await refused(renderPath(site, "/bad.html"), "NOT_FOUND");
  });

  test.each([
    ["x\n <$NONE$>", "TEMPLATE_INVALID", 2, 2],
    ["<%Page\n  template='a\n   <%Nothing%>'%>", "TEMPLATE_INVALID", 3, 4],
    ["<%Condition a.value=1\n a.template='b<$X'%>", "TEMPLATE_INVALID", 2, 15],
    ["\n<%Page path=/bits/none%>", "NOT_FOUND", 2, 1],
    ["<%Page path=/bits/../x%>", "TEMPLATE_INVALID", 1, 1],
  ])("of the fragment that fails as it runs: %j", async (text, reason, line, column) => {
    await put(site, { "/bits/failing": text });
    await refused(render(site, "\n\n\n\n<%Page path=/bits/failing%>"), reason, {
      path: "/bits/failing",
      line: String(line),
      column: String(column),
    });
  });
});

test("a template with CRLF and a byte-order mark works, and is given back as it was put", async () => {
  const text = "\uFEFF<%Page\r\n template='<$X$>'\r\n X=1\r\n%>\r\n";
  await put(site, { "/saved.html": text });
  expect((await renderPath(site, "/saved.html")).text).toBe("1\r\n");
  expect((await site.pages.getTemplate({ path: "/saved.html" })).template.text).toBe(text);
});

test("a template is called as an object, and may wrap the built-in one of its name", async () => {
  const own = await newSite();
  await put(own, {
    "/objects/Badge": "<b><$label$></b>",
    "/objects/CgiParam": '[<%CgiParam name="<$name$>"%>]',
  });
  expect(await render(own, '<%Badge label="<%CgiParam name=q%>"%>', { query: { q: "<i>" } })).toBe(
    "<b>[&lt;i&gt;]</b>",
  );
  await refused(renderPath(own, "/objects/Badge"), "NOT_FOUND");
});

test("lists come from repeated query values, and from data", async () => {
  const repeatedQuery = { size: { values: ["S", "<L>"] } };
  expect(
    await render(site, "<%CgiParam name=size%>;<%CgiParam name=size template='<$INDEX$><$VALUE$>'%>", {
      repeatedQuery,
    }),
  ).toBe("S;0S1&lt;L&gt;");
  await refused(render(site, "", { repeatedQuery, query: { size: "M" } }), "FIELD_INVALID", {
    field: "repeated_query",
  });
  expect(await render(site, "<%CgiParam name=q%>", { query: { q: "a\0b" } })).toBe("a b");

  const data = {
    shop: {
      rows: [
        { name: "A&B", tags: [1, 2] },
        { name: "C", tags: [] },
      ],
    },
  };
  const tags = "<%Clipboard mode=array-list name=row/tags template='#<$VALUE$>' default.template=-%>";
  const rows = `<%Clipboard mode=array-list name=shop/rows as=row separator.template=', ' template={'<$NAME$>${tags}'}%>`;
  expect(await render(site, rows, { data })).toBe("A&amp;B#1#2, C-");
});

describe("CAM's syntax", async () => {
  const CAM = { syntax: "TEMPLATE_SYNTAX_CAM" };
  const own = await newSite();
  await own.sites.setSiteConfig({ config: { brand: "<em>Figs</em>" } });
  await put(
    own,
    {
      "/bits/cam/row": "(::name::/::A::)",
      "/bits/cam/list": '<cam_loop name="rows"><!-- #include template="row" --></cam_loop>',
    },
    CAM,
  );
  const data = {
    rows: [
      { name: "<1>", parts: ["x", "y"] },
      { name: "2", parts: [] },
    ],
    none: [],
  };

  test.each([
    ["::A:: ;;A;; <!-- ::A:: --> ::missing::.", "a&lt;b a&lt;b a&lt;b ."],
    ["??A??yes??!EMPTY??, not empty??!EMPTY????A????EMPTY??no??EMPTY??", "yes, not empty"],
    ["??A??alone </cam_loop> <$A$>", "??A??alone </cam_loop> <$A$>"],
    ["::A::::C::::A==x::::C==<i>::", "a&lt;b<i>"],
    [
      '<cam_loop name="rows">::name::<CAM_LOOP name=parts>[::parts::::name::]</cam_loop>;</cam_loop>',
      "&lt;1&gt;[x&lt;1&gt;][y&lt;1&gt;];2;",
    ],
    ["??rows??some??rows????!none??, none??!none??", "some, none"],
    ['<!-- #include template="/bits/cam/list" -->', "(&lt;1&gt;/a&lt;b)(2/a&lt;b)"],
    [
      "::brand:: ::myURL:: ::cgiurl:: ::fullURL::",
      "<em>Figs</em> https://x.test/a/b https://x.test/a https://x.test/a/b?q=1+2",
    ],
    ["::LOOP::", "::A::"],
  ])("%s", async (template, wanted) => {
    const request = {
      ...CAM,
      params: { ...params, LOOP: "::A::" },
      data,
      url: "https://x.test/a/b",
      query: { q: "1 2" },
    };
    expect(await render(own, template, request)).toBe(wanted);
  });

  test("is not escaped when explicit, and an include cannot go round for ever", async () => {
    expect(await render(own, "::A::", { ...CAM, ...EXPLICIT, params })).toBe("a<b");
    await put(own, { "/loop": '<!-- #include template="loop" -->' }, CAM);
    await refused(renderPath(own, "/loop"), "LIMIT_EXCEEDED", { limit: "render_depth", path: "/loop" });
  });
});

test.each([
  [
    "XAO",
    [
      "<%",
      "%>",
      "<$",
      "$>",
      "Page",
      "A",
      "End",
      " template=",
      " X=",
      "pass",
      "/h",
      "'",
      '"',
      "{",
      "}",
      "{'",
      "'}",
      "<!--",
      "-->",
      "&#0;",
      "&#99999999;",
      " ",
      "\n",
      "😀",
    ],
  ],
  [
    "CAM",
    [
      "::",
      "A",
      "==",
      ";;",
      "??",
      "!",
      "<cam_loop name=A>",
      "</cam_loop>",
      "<!--",
      "-->",
      ' #include template="',
      '"',
      "..",
      "\n",
    ],
  ],
])("random %s text gives a page, or an error with its place", async (syntax, parts) => {
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom(...parts), { maxLength: 25, size: "max" }),
    async (chosen) => {
      const outcome = await render(site, chosen.join(""), { params, syntax: `TEMPLATE_SYNTAX_${syntax}` }).then(
        () => "rendered",
        ({ reason, metadata }) => `${reason} at ${metadata.line}:${metadata.column}`,
      );
      expect(outcome).toMatch(/^rendered|(TEMPLATE_INVALID|NOT_FOUND) at \d+:\d+$/);
    },
  );
  await fc.assert(property, { seed: 10, numRuns: 200 });
});
