import { createRequire } from "node:module";
import { TextBlock } from "plinth-sdk";
import { expect, test } from "vitest";
import { readContent } from "../../../server/dist/graphics/text/layout/content.js";
import { ShapedText } from "../../../server/dist/graphics/text/layout/shaped-text.js";
import { layoutTools } from "../../support/text.ts";

const { resolve } = createRequire(import.meta.url);

function file(family, weight = 400) {
  const name = `Noto${family.replaceAll(" ", "")}_400Regular`;
  const path = resolve(`@expo-google-fonts/noto-${family.toLowerCase().replaceAll(" ", "-")}/400Regular/${name}.ttf`);
  return { id: name, path, minWeight: weight, maxWeight: weight, italic: false };
}

/** Returns each run's text with the index of its file in the family, or -1 if it is in a fallback. */
function runsOf(text, files) {
  const tools = layoutTools({ site: new Map([["mine", files], ...files.map((one) => [one.id.toLowerCase(), [one]])]) });
  const faces = files.map(({ id }) => tools.fonts.stack([id], 400, false).primary);
  const content = readContent(TextBlock.fromPartial({ text, style: { font: "mine" } }), "", tools);
  const shaped = new ShapedText(content, "TEXT_DIRECTION_UNSPECIFIED");
  shaped.analyzeTo(text.length);
  return shaped.runs.map(({ start, end, face }) => `${faces.indexOf(face)}:${text.slice(start, end)}`);
}

test("a grapheme is set in the family's first file that has it, among those of the nearest weight", () => {
  expect(runsOf("abc Ж", [file("Sans Hebrew"), file("Serif")])).toEqual(["0:abc ", "1:Ж"]);
  expect(runsOf("abc Ж", [file("Sans Hebrew"), file("Serif", 700)])).toEqual(["0:abc ", "-1:Ж"]);
});

test("a word stays in one file that has all of it", () => {
  expect(runsOf("one twơs three", [file("Sans Hebrew"), file("Serif")])).toEqual(["0:one ", "1:twơs ", "0:three"]);
});

test("spaces and joiners stay in the file of the words around them, but only within a family", () => {
  const text = "سلم \u200Dسلم";
  expect(runsOf(text, [file("Serif"), file("Sans Arabic")])).toEqual([`1:${text}`]);
  expect(runsOf("سلم سلم", [file("Serif")])).toEqual(["-1:سلم", "0: ", "-1:سلم"]);
});
