import type {
  AssembleRequest,
  AssembleResponse,
  ListFormatsResponse,
  SplitRequest,
  SplitResponse,
} from "#gen/image_pages.js";
import type { JobContext } from "../workers/protocol.js";
import type { JobTools } from "./steps/step.js";

export async function assemble(_request: AssembleRequest, _tools: JobTools & JobContext): Promise<AssembleResponse> {
  throw new Error("not built");
}

export async function split(_request: SplitRequest, _tools: JobTools & JobContext): Promise<SplitResponse> {
  throw new Error("not built");
}

export async function listFormats(): Promise<ListFormatsResponse> {
  throw new Error("not built");
}
