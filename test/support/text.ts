import { TextBlock, TextLabel } from "plinth-sdk";
import { LIMITS } from "../../server/dist/api/limits.js";
import { FaceCache } from "../../server/dist/graphics/text/fonts/face-cache.js";
import { Fonts } from "../../server/dist/graphics/text/fonts/fonts.js";
import { typesetBlock, typesetLabel, typesetPages } from "../../server/dist/graphics/text/layout/index.js";

export const PROSE =
  "We walked along the river until the path gave out and then we climbed through the orchard to the old stone mill";
export const FAMILY = "👨‍👩‍👧‍👦";

export const wrap = async (plinth, block) => (await plinth.textLayout.wrapText({ block })).layout;
export const textsOf = (layout) => layout.lines.map((line) => line.text);
export const linesOf = async (plinth, block) => textsOf(await wrap(plinth, block));
export const advanceOf = async (plinth, text, style) => (await plinth.textLayout.measureText({ text, style })).advance;

const faces = new FaceCache();
const defaults = Object.fromEntries(Object.entries(LIMITS).map(([name, limit]) => [name, limit.default]));
export const layoutTools = ({ limits, cache = faces, site = new Map() } = {}) => ({
  fonts: new Fonts(cache, site, defaults),
  limits: { ...defaults, ...limits },
});

/** Calls the layout engine directly, with the built-in fonts, for tests of single glyphs, which no response shows. */
export const engine = {
  block: (block, limits) => typesetBlock(TextBlock.fromPartial(block), "block", layoutTools({ limits })),
  pages: (block, limits) => typesetPages(TextBlock.fromPartial(block), "block", layoutTools({ limits })),
  label: (label) => typesetLabel(TextLabel.fromPartial(label), "label", layoutTools()),
};

export const glyphsOf = (typeset) => typeset.positionedRuns().runs.flatMap((run) => run.glyphs);

/** Returns each line's characters from left to right. */
export const asSeen = (typeset) =>
  typeset.layout.lines.map(({ bounds }) =>
    glyphsOf(typeset)
      .filter(({ y }) => y > bounds.top && y < bounds.bottom)
      .sort((a, b) => a.x - b.x)
      .map(({ text }) => text)
      .join(""),
  );
