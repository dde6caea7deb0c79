import type { MeasureTextRequest, MeasureTextResponse, TextBlock, TextLabel } from "#gen/text_layout.js";
import type { LayoutTools, Typeset } from "../typeset.js";

/** `field` is the block's name in errors. */
export async function typesetBlock(_block: TextBlock, _field: string, _tools: LayoutTools): Promise<Typeset> {
  throw new Error("not built");
}

/** The whole text, in the same box on page after page. The layouts have no remaining text. */
export async function typesetPages(_block: TextBlock, _field: string, _tools: LayoutTools): Promise<Typeset[]> {
  throw new Error("not built");
}

export async function typesetLabel(_label: TextLabel, _field: string, _tools: LayoutTools): Promise<Typeset> {
  throw new Error("not built");
}

export async function measureText(_request: MeasureTextRequest, _tools: LayoutTools): Promise<MeasureTextResponse> {
  throw new Error("not built");
}
