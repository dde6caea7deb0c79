// The code behind jobs.ts, which loads it when a text first needs it.
import { open } from "node:fs/promises";
import {
  type FlowTextRequest,
  FlowTextResponse,
  type MeasureTextRequest,
  type MeasureTextResponse,
  type WrapTextRequest,
  type WrapTextResponse,
} from "#gen/text_layout.js";
import { required } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { measureLine, typesetBlock } from "../../graphics/text/layout/index.js";
import { checkAppearance } from "../../graphics/text/render/appearance.js";
import { flowText } from "../../graphics/text/render/flow-text.js";
import type { RenderTools } from "../../graphics/text/render/tools.js";
import type { LayoutTools } from "../../graphics/text/typeset.js";
import { diskFailed } from "../../platform/files/scratch.js";

export { examineFont } from "../../graphics/text/fonts/examine.js";
export { typesetBlock, typesetLabel } from "../../graphics/text/layout/index.js";
export { planDrawing } from "../../graphics/text/render/draw.js";
export { renderText } from "../../graphics/text/render/render-text.js";

export async function measureText(request: MeasureTextRequest, tools: LayoutTools): Promise<MeasureTextResponse> {
  checkAppearance({ style: request.style, spans: [] }, "");
  return measureLine(request, tools);
}

export async function wrapText(request: WrapTextRequest, tools: LayoutTools): Promise<WrapTextResponse> {
  const block = required(request.block, "block");
  checkAppearance(block, "block");
  return { layout: (await typesetBlock(block, "block", tools)).layout };
}

/** Writes the responses one after another to the file `result`, and returns their lengths. */
export async function flowToFile({ result, ...request }: FlowTextRequest & { result: string }, tools: RenderTools) {
  const file = await open(result, "r+");
  try {
    const lengths: number[] = [];
    let bytes = 0;
    for await (const response of flowText(request, tools)) {
      const message = FlowTextResponse.encode(response).finish();
      checkLimit(tools.limits, "file_message_bytes", message.length, `the size in bytes of page ${response.page}`);
      checkLimit(tools.limits, "stream_bytes", bytes + message.length, "the size in bytes of the pages so far");
      await file.writeFile(message).catch(diskFailed);
      bytes += message.length;
      lengths.push(message.length);
    }
    return lengths;
  } finally {
    await file.close();
  }
}
