import { type FlowTextRequest, FlowTextResponse, type TextBlock } from "#gen/text_layout.js";
import { CHUNK_BYTES } from "../../../api/chunks.js";
import { invalidField, required } from "../../../api/errors.js";
import { type Area, pixelCount } from "../../raster/raster.js";
import { typesetPages } from "../layout/index.js";
import type { Typeset } from "../typeset.js";
import { checkAppearance } from "./appearance.js";
import { boundsOf } from "./bounds.js";
import { checkWork, costOf } from "./cost.js";
import { DrawableCache } from "./drawables.js";
import { planPageRenderer } from "./page-renderer.js";
import { textOf } from "./render-text.js";
import { buildScene } from "./scene.js";
import type { RenderTools } from "./tools.js";

export async function* flowText(request: FlowTextRequest, tools: RenderTools): AsyncIterable<FlowTextResponse> {
  const { limits } = tools;
  const block = required(request.block, "block");
  const appearance = checkAppearance(block, "block");
  const renderer = await planPageRenderer({ ...request, background: request.background || "white" }, appearance, tools);
  const pages = await typesetPages(block, "block", tools);
  const window = pageOf(request, block);
  const pageBytes = renderer.check(window);

  const drawables = new DrawableCache("block");
  // Scenes are rebuilt when they are needed, as those of a whole book would fill the memory.
  const sceneOf = (page: Typeset) => buildScene(page, appearance, drawables, boundsOf(window));
  let [covered, drawingBytes] = [0, 0];
  if (renderer.drawsPixels) {
    checkWork(pages.length * pixelCount(window), `in the ${pages.length} pages`, limits);
    for (const page of pages) {
      const { pixels, memoryBytes } = costOf(sceneOf(page), window);
      covered += pixels;
      drawingBytes = Math.max(drawingBytes, memoryBytes);
    }
    checkWork(covered, "that the glyphs of block cover", limits);
  }
  await tools.reserveMemory(pageBytes + drawingBytes);

  for (const [index, page] of pages.entries()) {
    const { layout } = page;
    const { image, document } = await renderer.render(sceneOf(page), window, textOf(layout));
    yield { page: index, layout, image, document };
  }
  const pdf = renderer.finish?.(window);
  for (let at = 0; pdf && at < pdf.data.length; at += CHUNK_BYTES) {
    yield { ...FlowTextResponse.create(), document: { ...pdf, data: pdf.data.subarray(at, at + CHUNK_BYTES) } };
  }
}

function pageOf({ pageWidth, pageHeight }: FlowTextRequest, { left, top, width, height = 0 }: TextBlock): Area {
  function side(requested: number, field: string, margin: number, length: number): number {
    if (!requested && margin < 0) throw invalidField(field, "is required for a box that starts outside the page");
    return requested || Math.max(Math.ceil(length + 2 * margin), 1);
  }
  return {
    left: 0,
    top: 0,
    width: side(pageWidth, "page_width", left, width),
    height: side(pageHeight, "page_height", top, height),
  };
}
