import { FlowTextResponse, type TextBlock, type TextLayoutDefinition } from "#gen/text_layout.js";
import { checkLimit } from "../../api/limits.js";
import type { Handlers } from "../../api/service.js";
import type { Assets } from "../assets/index.js";
import type { ServiceHost } from "../host.js";
import type { TextTasks } from "./tasks.js";

/** A text of more UTF-16 code units than this could block the lane that quick tasks share. */
const MAX_QUICK_LENGTH = 20_000;

export function textLayoutHandlers({ scratch, limits }: ServiceHost, assets: Assets): Handlers<TextLayoutDefinition> {
  const { fonts } = assets;
  const run = assets.runner<TextTasks>();
  return {
    async registerFont(request, context) {
      checkLimit(limits, "font_bytes", request.data.length, "the font's size in bytes");
      const examine = (data: Uint8Array) => run("heavy", "examineFont", { data }, context);
      return fonts.register(context.caller.site.id, request, examine);
    },
    getFont: (request, { caller }) => fonts.get(caller.site.id, request),
    listFonts: (request, { caller }) => fonts.list(caller.site.id, request),
    deleteFont: async (request, { caller }) => ({ deletedCount: await fonts.delete(caller.site.id, request) }),
    measureText: (request, context) => run(laneFor(request), "measureText", request, context),
    wrapText: (request, context) => run(laneFor(request.block), "wrapText", request, context),
    renderText: (request, context) => run("heavy", "renderText", request, context),
    async *flowText(request, context) {
      const result = await scratch.create();
      try {
        const lengths = await run("heavy", "flowText", { ...request, result: result.path }, context);
        result.grow(lengths.reduce((sum, length) => sum + length, 0));
        for (const length of lengths) yield FlowTextResponse.decode(await result.read(length));
      } finally {
        await result.remove();
      }
    },
  };
}

function laneFor({ text = "", spans = [] }: Partial<TextBlock> = {}): "quick" | "heavy" {
  return spans.reduce((units, span) => units + span.text.length, text.length) > MAX_QUICK_LENGTH ? "heavy" : "quick";
}
