import type { Bounds } from "#gen/drawing.js";
import type { Layout, RenderTextRequest, RenderTextResponse, TextBlock } from "#gen/text_layout.js";
import { required } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { typesetBlock } from "../layout/index.js";
import { checkAppearance } from "./appearance.js";
import { areaOf, around, grown } from "./areas.js";
import { checkWork, costOf } from "./cost.js";
import { Figures } from "./figures.js";
import { planPress } from "./press.js";
import { extentOf, stage } from "./scene.js";
import type { RenderTools } from "./tools.js";

export async function renderText(request: RenderTextRequest, tools: RenderTools): Promise<RenderTextResponse> {
  const block = required(request.block, "block");
  const appearance = checkAppearance(block, "block");
  const press = await planPress({ ...request, background: request.background || "transparent" }, appearance, tools);
  const typeset = await typesetBlock(block, "block", tools);
  const { layout } = typeset;
  const box = boxOf(block, layout);
  // A box that is too large is refused before its glyphs are gathered.
  press.check(areaOf(box));
  const scene = stage(typeset, appearance, new Figures("block"));
  const extent = scene.layers.reduce((bounds, layer) => around(bounds, extentOf(layer, appearance.antialias)), box);
  const window = areaOf(grown(extent, request.padding));
  const pageBytes = press.check(window);
  const cost = press.drawsPixels ? costOf(scene, window) : { pixels: 0, memoryBytes: 0 };
  checkWork(cost.pixels, "that the glyphs of block cover", tools.limits);
  await tools.reserveMemory(pageBytes + cost.memoryBytes);

  const { image, document = press.finish?.(window) } = await press.print(scene, window, textOf(layout));
  const bytes = (image ?? document)?.data.length ?? 0;
  checkLimit(tools.limits, "file_message_bytes", bytes, "the size of the response in bytes");
  return { image, document, layout, origin: { x: window.left, y: window.top } };
}

export const textOf = ({ lines }: Layout): string => lines.map((line) => line.text).join("\n");

/** The room that lines leave in a box counts only if they were aligned in it. */
function boxOf({ left, top, width, height = 0, verticalAlign }: TextBlock, { bounds }: Layout): Bounds {
  const whole = { left, top, right: left + width, bottom: top + height };
  return bounds && verticalAlign === "VERTICAL_ALIGN_UNSPECIFIED" ? bounds : around(bounds, whole);
}
