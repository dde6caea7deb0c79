import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSrcset } from "../../../../server/src/services/image-cache/grabs/srcset.ts";

const urlsOf = (text) => parseSrcset(text).map(({ url }) => url);

test("candidates read back, whatever their spacing and the commas in their URLs", () => {
  const space = fc.stringMatching(/^[ \t\n\r\f]{0,2}$/);
  const size = fc.oneof(
    fc.constant(["", { width: 0, density: 1 }]),
    fc.integer({ min: 1, max: 9999 }).map((width) => [`${width}w`, { width, density: 1 }]),
    fc.integer({ min: 1, max: 40 }).map((n) => [`${n / 4}x`, { width: 0, density: n / 4 }]),
  );
  const candidate = fc.tuple(fc.stringMatching(/^[a-z/][a-z0-9,()_?=é]{0,12}[a-z)]$/), size, space, space);
  const property = fc.property(fc.array(candidate), (candidates) => {
    const written = candidates.map(([url, [descriptor], a, b]) => `${a}${url} ${b}${descriptor}${a}`);
    expect(parseSrcset(written.join(","))).toEqual(candidates.map(([url, [, wanted]]) => ({ url, ...wanted })));
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test("any text gives only URLs that are in it, with no space, and no comma at their ends", () => {
  const property = fc.property(fc.stringMatching(/^[a1wx,(). \n]{0,30}$/), (text) => {
    expect(urlsOf(text).filter((url) => !text.includes(url) || /^$|^,|,$|\s/.test(url))).toEqual([]);
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
});

test("faulty candidates are dropped, and the others kept", () => {
  expect(urlsOf("a 0w, b 1x 2x, c -1x, d big, e (1, 2), f,, g 10w 5h, h 1.5w,i 2x")).toEqual(["f", "g", "i"]);
});
