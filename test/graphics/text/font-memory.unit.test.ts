import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { afterAll, expect, test } from "vitest";
import { readSettings } from "../../../server/src/config/settings.ts";
import { examineFont } from "../../../server/src/graphics/text/fonts/examine.ts";
import { FaceCache } from "../../../server/src/graphics/text/fonts/face-cache.ts";
import { Fonts } from "../../../server/src/graphics/text/fonts/fonts.ts";
import { noto } from "../../support/fonts.ts";

setFlagsFromString("--expose-gc");
globalThis.gc = runInNewContext("gc");

const MIB = 2 ** 20;
const { limits } = readSettings({});
const small = noto("Sans Hebrew");
const large = Buffer.concat([small], 8 * MIB);
const folder = mkdtempSync(join(tmpdir(), "plinth-fonts-"));
afterAll(() => rmSync(folder, { recursive: true }));
const path = join(folder, "large.ttf");
writeFileSync(path, large);
const fontFile = (id) => ({ id, path, minWeight: 400, maxWeight: 400, italic: false });

test("a worker frees the fonts that it has examined or no longer keeps", async () => {
  const cache = new FaceCache();
  for (let number = 0; number < 40; number++) {
    await cache.trim();
    await examineFont(large, cache, limits);
    cache.face(fontFile(`font ${number}`), 400, false);
  }
  // 640 MiB have passed through it.
  const harfBuzzMemory = cache.open(small).file.referenceTable("head").buffer;
  expect(harfBuzzMemory.byteLength).toBeLessThan(320 * MIB);
});

test("one task's registered fonts are limited together, each counted once", () => {
  const site = new Map(["a", "b", "c"].map((name) => [name, [fontFile(name)]]));
  const fonts = new Fonts(new FaceCache(), site, { ...limits, stream_bytes: 16 * MIB });
  for (const weight of [400, 700]) for (const name of ["a", "b", "serif"]) fonts.stack([name], weight, false);
  expect(() => fonts.stack(["c"], 400, false)).toThrow(/fonts.*stream_bytes/);
});
