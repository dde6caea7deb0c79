// What TextLayout does in the child processes, and what it offers the steps of ImageOps there.

import { open } from "node:fs/promises";
import { type FlowTextRequest, FlowTextResponse, type WrapTextRequest } from "#gen/text_layout.js";
import { required } from "../errors.js";
import { checkLimit } from "../limits.js";
import { diskFailed } from "../scratch.js";
import { examineFont } from "./fonts/examine.js";
import type { FaceCache } from "./fonts/face-cache.js";
import { measureText, typesetBlock } from "./layout/index.js";
import { flowText, type RenderTools, renderText } from "./render/index.js";

export { FaceCache } from "./fonts/face-cache.js";
export { Fonts } from "./fonts/fonts.js";
export { typesetBlock, typesetLabel } from "./layout/index.js";
export * from "./render/index.js";

export type TextJobs = ReturnType<typeof textJobs>;

export const textJobs = (faces: FaceCache) => ({
  examineFont: ({ data }: { data: Uint8Array }, { limits }: RenderTools) => examineFont(data, faces, limits),
  measureText,
  wrapText: async ({ block }: WrapTextRequest, tools: RenderTools) => ({
    layout: (await typesetBlock(required(block, "block"), "block", tools)).layout,
  }),
  renderText,
  flowText: flowToFile,
});

/** Writes the responses one after another to the file `result`, and returns their lengths. */
async function flowToFile({ result, ...request }: FlowTextRequest & { result: string }, tools: RenderTools) {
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
