import type { ImageSource } from "#gen/image_files.js";
import type { FlowTextRequest, FlowTextResponse, RenderTextRequest, RenderTextResponse } from "#gen/text_layout.js";
import type { Raster, Shape } from "../../raster/raster.js";
import type { JobContext } from "../../workers/protocol.js";
import type { LayoutTools } from "../typeset.js";

export interface RenderTools extends LayoutTools, JobContext {
  /** Checks a paint's picture, within the limits. */
  openPicture(
    source: ImageSource,
    field: string,
    bits: Shape["bits"],
  ): Promise<{ memoryBytes: number; pixels(): Promise<Raster> }>;
}

export async function renderText(_request: RenderTextRequest, _tools: RenderTools): Promise<RenderTextResponse> {
  throw new Error("not built");
}

export async function* flowText(_request: FlowTextRequest, _tools: RenderTools): AsyncIterable<FlowTextResponse> {
  yield Promise.reject(new Error("not built"));
}
