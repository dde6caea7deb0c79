// The code of TextLayout's tasks, which services/text-layout/tasks.ts loads on first use.

import { open } from "node:fs/promises";
import {
  type FlowTextRequest,
  FlowTextResponse,
  type MeasureTextRequest,
  type MeasureTextResponse,
  type RenderTextRequest,
  type WrapTextRequest,
  type WrapTextResponse,
} from "#gen/text_layout.js";
import { required } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { examineFont as examine } from "../../graphics/text/fonts/examine.js";
import { measureLine, typesetBlock } from "../../graphics/text/layout/index.js";
import { checkAppearance } from "../../graphics/text/render/appearance.js";
import { flowText as flow } from "../../graphics/text/render/flow-text.js";
import { renderText as render } from "../../graphics/text/render/render-text.js";
import type { RenderTools } from "../../graphics/text/render/tools.js";
import type { LayoutTools } from "../../graphics/text/typeset.js";
import { diskFailed } from "../../platform/files/scratch.js";
import type { AssetTools } from "../assets/tasks.js";
import { planImage } from "../image-ops/tasks.js";

/** A text can be painted with an image, which ImageOps' planner opens. */
const withImages = (tools: AssetTools): RenderTools => ({
  ...tools,
  openImage: (source, field, bits) => planImage({ source }, tools, bits, field),
});

export const examineFont = ({ data }: { data: Uint8Array }, { faces, limits }: AssetTools) =>
  examine(data, faces, limits);

export const renderText = (request: RenderTextRequest, tools: AssetTools) => render(request, withImages(tools));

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
export async function flowText({ result, ...request }: FlowTextRequest & { result: string }, tools: AssetTools) {
  const file = await open(result, "r+");
  try {
    const lengths: number[] = [];
    let bytes = 0;
    for await (const response of flow(request, withImages(tools))) {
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
