import fc from "fast-check";
import { expect, test } from "vitest";
import { Brackets } from "../../../server/dist/services/pages/syntax/brackets.js";
import { asArgument } from "../../../server/dist/services/pages/text/argument.js";
import { plain, SLICE } from "../../../server/dist/services/pages/text/text.js";

test("a long argument is decoded as a short one is, with pauses", async () => {
  const part = "&lt;&#38;amp;&&#97;mp;&quot;é";
  const count = Math.ceil((4 * SLICE) / part.length);
  let pauses = 0;
  const decode = async (text) => plain(await asArgument([{ text }], () => void pauses++));
  expect(await decode(part)).toBe('<&&"é');
  for (let shift = 0; shift < part.length; shift += 3) {
    const start = "x".repeat(shift);
    pauses = 0;
    expect((await decode(start + part.repeat(count))) === start + '<&&"é'.repeat(count)).toBe(true);
    expect(pauses).toBeGreaterThan(4);
  }
});

test("a pair of brackets that is remembered is the one that a fresh look finds", () => {
  const marks = [
    ["{", "}"],
    ["{'", "'}"],
    ["<%", "%>"],
  ];
  const unit = fc.constantFrom(...marks.flat(), "%", "'", "x".repeat(70));
  const property = fc.property(fc.string({ unit, maxLength: 30, size: "max" }), fc.nat(200), (text, cut) => {
    const brackets = new Brackets(text);
    for (let at = 0; at < text.length; at++) {
      const end = at ? text.length - cut : text.length;
      for (const [opener, closer] of marks.filter(([one]) => text.startsWith(one, at))) {
        const closing = (from) => from.closing(at + opener.length, end, opener, closer);
        expect(closing(brackets)).toBe(closing(new Brackets(text.slice(0, Math.max(end, 0)))));
      }
    }
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});
