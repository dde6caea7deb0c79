// What TextLayout does in the child processes, and what it offers the steps of ImageOps there.
import type { FaceCache } from "../../graphics/text/fonts/face-cache.js";
import type { RenderTools } from "../../graphics/text/render/tools.js";
import type * as Work from "./work.js";

export { FaceCache } from "../../graphics/text/fonts/face-cache.js";
export { Fonts } from "../../graphics/text/fonts/fonts.js";
export { checkAppearance, type Styled } from "../../graphics/text/render/appearance.js";
export { GlyphCache } from "../../graphics/text/render/glyph-cache.js";
export type { RenderTools };

/** On first use: it is a fifth of a child's start, and many children never see a text. */
const load = () => import("./work.js");

export const typesetBlock: typeof Work.typesetBlock = async (...given) => (await load()).typesetBlock(...given);
export const typesetLabel: typeof Work.typesetLabel = async (...given) => (await load()).typesetLabel(...given);
export const planDrawing: typeof Work.planDrawing = async (...given) => (await load()).planDrawing(...given);

export type TextTasks = ReturnType<typeof textTasks>;

export function textTasks(faces: FaceCache) {
  // Kept, as even a repeated import() is a measurable part of a short job.
  let work: typeof Work | undefined;
  function task<Request, Response>(
    pick: (all: typeof Work) => (request: Request, tools: RenderTools) => Promise<Response>,
  ) {
    return async (request: Request, tools: RenderTools) => {
      work ??= await load();
      return pick(work)(request, tools);
    };
  }
  return {
    examineFont: task(
      (all) =>
        ({ data }: { data: Uint8Array }, { limits }) =>
          all.examineFont(data, faces, limits),
    ),
    measureText: task((all) => all.measureText),
    wrapText: task((all) => all.wrapText),
    renderText: task((all) => all.renderText),
    flowText: task((all) => all.flowToFile),
  };
}
