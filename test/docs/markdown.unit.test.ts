import { expect, test } from "vitest";
import { anchorsOf, blocksOf, linksOf, patternOf } from "./markdown.ts";

test("blocks are found in lists and with any fence, and only an adjoining text block is output", () => {
  const page =
    "```sh\na\n```\n\n```text\nb\n```\n- So:\n  ~~~py\n  c\n  ~~~\nThen:\n````text\n```\n````\n```\nd\n```\n";
  expect(blocksOf(page)).toEqual([
    { kind: "sh", code: "a\n", output: "b\n" },
    { kind: "text", code: "b\n" },
    { kind: "py", code: "c\n" },
    { kind: "text", code: "```\n" },
    { kind: "", code: "d\n" },
  ]);
});

test("links and headings count outside code alone", () => {
  const page =
    '# A `b`, c\n# A b c\n[`x`](one.md#a) `[y](no)` <img src="two.png">\n[z]: three\n```sh\n# no [y](no)\n```\n';
  expect(linksOf(page)).toEqual(["one.md#a", "two.png", "three"]);
  expect([...anchorsOf(page)]).toEqual(["a-b-c", "a-b-c-1"]);
});

test("a shown output fits only the whole of what is printed", () => {
  const pattern = patternOf('{ "id": "…", "size": 1.5 }\n');
  expect('{\n  "id": "x1",\n  "size": 1.5\n}\n').toMatch(pattern);
  for (const other of ['{ "id": "x1", "size": 105 }', '{ "id": "x1", "size": 1.5 } more', ""])
    expect(other).not.toMatch(pattern);
});
