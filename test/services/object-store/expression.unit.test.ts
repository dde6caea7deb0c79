import fc from "fast-check";
import { expect, test } from "vitest";
import { readSettings } from "../../../server/src/config/settings.ts";
import { parseExpression } from "../../../server/src/services/object-store/query/expression.ts";

const { limits } = readSettings({});
const parse = (text) => parseExpression({ text, params: { p: 1 } }, "filter", limits);

test("any name and any value, once quoted, are read back as they are", () => {
  const text = fc.string({ unit: "grapheme" }).filter((one) => !one.includes("\0"));
  const value = fc.oneof(text, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.boolean());
  fc.assert(
    fc.property(text, value, (name, given) => {
      const field = `\`${name.replaceAll("`", "``")}\``;
      const values = [JSON.parse(JSON.stringify(given))];
      expect(parse(`${field}>=${JSON.stringify(given)}`).kind.value).toEqual({
        field,
        operator: "OPERATOR_GE",
        values,
      });
    }),
    { seed: 7, numRuns: 500 },
  );
});

test("a jumble of tokens parses, or is refused with a position inside it", () => {
  const token = fc.constantFrom(
    ..."a not and or ( ) [ ] , = != in wq exists 1 -2.5 'x' \" ` :p :q null # / . \\".split(" "),
    " ",
    " ",
    " ",
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 12 }), (tokens) => {
      const text = tokens.join("");
      try {
        expect(parse(text).kind).toBeDefined();
      } catch (error) {
        expect(error.reason).toBe("FIELD_INVALID");
        expect(Number(error.metadata.position)).toBeLessThanOrEqual(text.length + 1);
      }
    }),
    { seed: 8, numRuns: 3000 },
  );
});
