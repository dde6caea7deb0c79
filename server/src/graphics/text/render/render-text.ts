import type { Bounds } from "#gen/drawing.js";
import type { Layout, RenderTextRequest, RenderTextResponse, TextBlock } from "#gen/text_layout.js";
import { required } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { typesetBlock } from "../layout/index.js";
import { checkAppearance } from "./appearance.js";
import { areaOf, outset, union } from "./bounds.js";
import { checkWork, costOf } from "./cost.js";
import { DrawableCache } from "./drawables.js";
import { planPageRenderer } from "./page-renderer.js";
import { buildScene, extentOf } from "./scene.js";
import type { RenderTools } from "./tools.js";

export async function renderText(request: RenderTextRequest, tools: RenderTools): Promise<RenderTextResponse> {
  const block = required(request.block, "block");
  const appearance = checkAppearance(block, "block");
  const renderer = await planPageRenderer(
    { ...request, background: request.background || "transparent" },
    appearance,
    tools,
  );
  const typeset = await typesetBlock(block, "block", tools);
  const { layout } = typeset;
  const box = boxOf(block, layout);
  // A box that is too large is refused before its glyphs are gathered.
  renderer.check(areaOf(box));
  const scene = buildScene(typeset, appearance, new DrawableCache("block"));
  const extent = scene.layers.reduce((bounds, layer) => union(bounds, extentOf(layer)), box);
  const window = areaOf(outset(extent, request.padding));
  const pageBytes = renderer.check(window);
  const cost = renderer.drawsPixels ? costOf(scene, window) : { pixels: 0, memoryBytes: 0 };
  checkWork(cost.pixels, "that the glyphs of block cover", tools.limits);
  await tools.reserveMemory(pageBytes + cost.memoryBytes);

  const { image, document = renderer.finish?.(window) } = await renderer.render(scene, window, textOf(layout));
  const bytes = (image ?? document)?.data.length ?? 0;
  checkLimit(tools.limits, "file_message_bytes", bytes, "the size of the response in bytes");
  return { image, document, layout, origin: { x: window.left, y: window.top } };
}

export const textOf = ({ lines }: Layout): string => lines.map((line) => line.text).join("\n");

/** The space that lines leave free in a box counts only if they were aligned in it. */
function boxOf({ left, top, width, height = 0, verticalAlign }: TextBlock, { bounds }: Layout): Bounds {
  const whole = { left, top, right: left + width, bottom: top + height };
  return bounds && verticalAlign === "VERTICAL_ALIGN_UNSPECIFIED" ? bounds : union(bounds, whole);
}
