import type { TextBlock, TextLabel } from "#gen/text_layout.js";
import type { Shape } from "../../../graphics/raster/raster.js";
import { typesetBlock, typesetLabel } from "../../../graphics/text/layout/index.js";
import { checkAppearance, type Styled } from "../../../graphics/text/render/appearance.js";
import { planDrawing } from "../../../graphics/text/render/draw.js";
import { inPlace, type PlannedStep, type Planner, type StepTools } from "./step.js";

/** A box that starts beyond the image's edge gets this size, and draws nothing visible. */
const MIN_BOX_SIDE = 1;

export const text: Planner<TextBlock> = async (block, input, field, tools) => {
  const width = block.width || Math.max(input.width - block.left, MIN_BOX_SIDE);
  const isColumns = block.direction === "TEXT_DIRECTION_TOP_TO_BOTTOM";
  const height = block.height ?? (isColumns ? Math.max(input.height - block.top, MIN_BOX_SIDE) : undefined);
  return planText(block, await typesetBlock({ ...block, width, height }, field, tools), input, field, tools);
};

export const label: Planner<TextLabel> = async (step, input, field, tools) =>
  planText(step, await typesetLabel(step, field, tools), input, field, tools);

async function planText(
  styled: Styled,
  typeset: Parameters<typeof planDrawing>[0],
  shape: Shape,
  field: string,
  tools: StepTools,
): Promise<PlannedStep> {
  tools.layouts?.push({ step: field, layout: typeset.layout });
  const appearance = checkAppearance(styled, field);
  const drawing = await planDrawing(typeset, appearance, shape, { ...tools, openImage: tools.planInner });
  return inPlace(shape, (raster) => drawing.draw(raster), Math.ceil(drawing.memoryBytes / 4));
}
