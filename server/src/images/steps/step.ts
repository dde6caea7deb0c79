import type { Limits } from "../../limits.js";
import type { Picture } from "../../raster/picture.js";
import type { Shape, Size } from "../../raster/raster.js";
import type { Fonts } from "../../text/index.js";

export interface StepTools {
  limits: Limits;
  fonts: Fonts;
}

export interface PlannedStep {
  /** Of the result. */
  shape: Shape;
  /** Set if the step starts by scaling, and so can take any rendition of its input that is at least this large. */
  needs?: Size;
  /** Of what it holds besides its input and its result. */
  workingPixels?: number;
  /** Called for each frame, in order. */
  apply(picture: Picture): Promise<Picture>;
}

/** Checks a step against the shape of its input. `field` is the step's name in errors. */
export type Planner<Step> = (step: Step, input: Shape, field: string, tools: StepTools) => PlannedStep;
