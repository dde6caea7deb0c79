import fc from "fast-check";
import { expect, test } from "vitest";
import { checkTemplates } from "../../../server/dist/services/pages/offline.js";

const check = (texts, options) =>
  checkTemplates(
    Object.entries(texts).map(([path, text]) => ({ path, text })),
    options,
  );
const problemsIn = (text, others = {}) =>
  check({ "/page": text, "/bits/row": "", ...others }, { objects: ["Price"] }).problems.map(
    ({ path, line, column, kind, name }) => `${path}:${line}:${column} ${kind} ${name}`.trim(),
  );

test.each([
  ["a\n <%Page", "2:2 syntax"],
  ["<%Page template='\n\n <$A'%>", "3:2 syntax"],
  ['<%FilloutForm a="1"%>', "1:1 unknown-object FilloutForm"],
  ["<%Basket%>", "1:1 unknown-object Basket"],
  ["<%Page x={<%Nope a%>} template=''%>", "1:11 unknown-object Nope"],
  ["<%Page template={'\n<%Page template={'\n <%Nope a%>'}%>'}%>", "3:2 unknown-object Nope"],
  ['<%Condition a.arg="A" a.objname="Nope"%>', "1:34 unknown-object Nope"],
  ['<%FS\nmode="edit-object"%>', "2:7 unknown-mode edit-object"],
  ['<%Web::Image mode="src"%>', "1:20 unknown-mode src"],
  ['<%Condition a.arg="A" a.objname="Utility" a.mode="x"%>', "1:51 unknown-mode x"],
  ['<%Page path="bits//none"%>', "1:14 missing-include /bits/none"],
  ['<%FS mode="search" group.header.path="/none"%>', "1:39 missing-include /none"],
  ['<%TextTable cell.1.path="/none"%>', "1:26 missing-include /none"],
  ['<%Styler style="big" text="x"%>', "1:1 missing-include /bits/styler/big"],
])("%j has a problem", (text, problem) => expect(problemsIn(text)).toEqual([`/page:${problem}`]));

test.each([
  "<%NAME%><%NAME.HTML/h%><%title%><$Other$>",
  '<%SetArg name="PageTitle"%><%PageTitle%><%Page template="" pass="NewName=A"%><%NewName%>',
  '<%Page path="/bits/<$X$>"%><%FS mode="<$MODE$>"%><%Condition a.arg=A a.objname="<$O$>"%>',
  '<%Price mode="any" path="/data"%><%Badge mode="any" icon.path="/x.gif"%>',
  '<%Cookie name="a" value="1" path="/"%><%Condition a.arg=A a.objname="Cookie" a.path="/shop"%>',
  '<%Page path="/none" path="/bits/row" logo.path="/logo.gif"%><%Page path="/none" template=""%>',
  "<!-- <%Nope a%> --><%Page unparsed template='<%'%><%Header%><%Footer%><%End%><%Nope a%>",
  '<%Content mode="entries" prefix="posts/" template=""%>',
  '<%Content mode="publish_all"%><%Content mode=""%><%Debug set="show-path"%>',
])("%j has none", (text) => expect(problemsIn(text, { "/objects/Badge": "" })).toEqual([]));

test("a fragment's syntax counts unless it is only printed", () => {
  const others = { "/bits/code": "<%" };
  const printed = '<%Page path="/bits/code" unparsed%>';
  expect(problemsIn(printed, others)).toEqual([]);
  expect(problemsIn(`${printed}<%Page path="/bits/code"%>`, others)).toEqual(["/bits/code:1:1 syntax"]);
});

test("CAM's includes are relative", () => {
  const text = '??a??<!-- #include template="b" --><!-- #include template="../b" -->??a??';
  const { problems } = checkTemplates([
    { path: "/x/a", text, syntax: "cam" },
    { path: "/x/b", text: "" },
  ]);
  expect(problems).toMatchObject([{ kind: "missing-include", name: "/b", column: 36 }]);
});

test("a page writes if anything that it may include does", () => {
  const { writers } = check({
    "/bits/in": '<%IdentifyUser mode="login"%><%Page path="/bits/loop"%>',
    "/bits/loop": '<%Page path="/bits/in"%>',
    "/bits/do-drop": '<%FS mode="delete-object"%>',
    "/objects/Tell": "<%Mailer%>",
    "/login": `<%Condition a.cgiparam="u" a.path="/bits/loop" default.template='<%Tell%>'%>`,
    "/computed": '<%Page path="/bits/do-<$WHAT$>"%>',
    "/publish": '<%Condition a.arg=A a.objname="Content" a.mode="publish_all"%>',
    "/reads": '<%IdentifyUser%><%Content name="a"%><%Page path="/bits/in" unparsed%><%Page path="<$ANY$>"%>',
  });
  expect(writers).toEqual([
    { path: "/computed", writes: ["delete"] },
    { path: "/login", writes: ["login", "mail"] },
    { path: "/publish", writes: ["content"] },
  ]);
});

test("any text is checked, and each problem lies within it", () => {
  const parts = ["<%Page ", "<%Condition a.", "<%Nope ", "template=", "path=", "{'", "'}", "'", '"', "%>", "x", "\n"];
  const texts = fc.array(fc.constantFrom(...parts), { maxLength: 30 }).map((chosen) => chosen.join(""));
  fc.assert(
    fc.property(texts, (text) => {
      for (const { line, column } of check({ "/a": text }).problems)
        expect(column).toBeLessThanOrEqual(text.split("\n")[line - 1].length + 1);
    }),
    { seed: 1, numRuns: 300 },
  );
});
