import type { Bounds } from "#gen/drawing.js";
import { type DeliverRequest, ImageCacheDefinition } from "#gen/image_cache.js";
import { ImageSource } from "#gen/image_files.js";
import { Justify, type Layout, TextBlock, TextLayoutDefinition, WordBreak } from "#gen/text_layout.js";
import { checkRange } from "../../../../api/errors.js";
import type { Call, PageObject } from "../../run/call.js";
import { plain, trusted } from "../../text/text.js";
import { attributeOf, choiceOf, MODES, numberOf, outputOf, requestOnce, singleImgTag, wantsUrl } from "./tag.js";

const DEFAULT_SIZE = 16;
const DEFAULT_DENSITY = 2;
/** No line that fits in an image wraps at this width. */
const UNWRAPPED = 1_000_000;

export const textImage: PageObject = async (call) => {
  const text = plain(call.required("text", call.args.get("text")));
  if (!text.trim()) return [];
  const isUrl = wantsUrl(call);
  // An <img> says how large to show it; a bare URL cannot.
  const density = checkRange(numberOf(call, "density") || (isUrl ? 1 : DEFAULT_DENSITY), "density", 1, 4);
  const block = blockOf(call, text, density);
  if (!block.width) {
    const { lines } = await wrap(call, { ...block, width: UNWRAPPED });
    block.width = Math.ceil(lines.reduce((widest, line) => Math.max(widest, line.width), 0)) + 1;
  }
  const { bounds, ink = bounds } = await wrap(call, block);
  const padding = numberOf(call, "padding") * density;
  const [left, width] = extent([bounds, ink] as Bounds[], "left", "right", padding, density);
  const [top, height] = extent([bounds, ink] as Bounds[], "top", "bottom", padding, density);
  const request: Partial<DeliverRequest> = {
    source: ImageSource.create({
      kind: { $case: "blank", value: { width, height, color: call.string("background") ?? "" } },
    }),
    steps: [{ kind: { $case: "text", value: { ...block, left: -left, top: -top } } }],
    output: outputOf(call),
  };
  const { url } = await requestOnce(call, request, call.render.service(ImageCacheDefinition).deliver);
  if (isUrl) return trusted(url);
  const size = { width: width / density, height: height / density };
  return singleImgTag(call, { url, ...size }, attributeOf(call, "alt") ?? text);
};
textImage.usage = { modes: MODES };

function blockOf(call: Call, text: string, density: number): TextBlock {
  const maxLines = numberOf(call, "max_lines");
  return TextBlock.create({
    text,
    style: {
      font: call.string("font") ?? "",
      size: (numberOf(call, "size", false) || DEFAULT_SIZE) * density,
      color: call.string("color") ?? "",
      weight: numberOf(call, "weight"),
      italic: call.isOn("italic"),
      language: call.string("language") ?? "",
    },
    width: numberOf(call, "width") * density,
    justify: choiceOf(call, "justify", Justify, "JUSTIFY_"),
    wordBreak: choiceOf(call, "word_break", WordBreak, "WORD_BREAK_"),
    lineHeight: numberOf(call, "line_height", false),
    ...(maxLines && { maxLines, ellipsis: "…" }),
  });
}

async function wrap(call: Call, block: TextBlock): Promise<Layout> {
  return (await requestOnce(call, { block }, call.render.service(TextLayoutDefinition).wrapText)).layout;
}

/** Returns the start and the length that enclose all the boxes. The length is a whole number of CSS pixels. */
function extent(boxes: Bounds[], from: keyof Bounds, to: keyof Bounds, padding: number, density: number) {
  const start = Math.floor(Math.min(...boxes.map((box) => box[from]))) - padding;
  const end = Math.max(...boxes.map((box) => box[to])) + padding;
  return [start, Math.max(1, Math.ceil((end - start) / density)) * density] as const;
}
