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
import { required } from "../errors.js";
import { checkLimit } from "../limits.js";
import { diskFailed } from "../scratch.js";
import { measureLine, typesetBlock } from "./layout/index.js";
import { flowText } from "./render/flow-text.js";
import { checkLook } from "./render/look.js";
import type { RenderTools } from "./render/tools.js";
import type { LayoutTools } from "./typeset.js";

export { examineFont } from "./fonts/examine.js";
export { typesetBlock, typesetLabel } from "./layout/index.js";
export { planDrawing } from "./render/draw.js";
export { renderText } from "./render/render-text.js";

export async function measureText(request: MeasureTextRequest, tools: LayoutTools): Promise<MeasureTextResponse> {
  checkLook({ style: request.style, spans: [] }, "");
  return measureLine(request, tools);
}

export async function wrapText(request: WrapTextRequest, tools: LayoutTools): Promise<WrapTextResponse> {
  const block = required(request.block, "block");
  checkLook(block, "block");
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
