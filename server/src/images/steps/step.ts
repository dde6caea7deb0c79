import type { ImageSource } from "#gen/image_files.js";
import type { Step } from "#gen/image_steps.js";
import type { Limits } from "../../limits.js";
import type { Picture } from "../../raster/picture.js";
import type { Raster, Shape, Size } from "../../raster/raster.js";
import type { Fonts } from "../../text/index.js";

export interface JobTools {
  limits: Limits;
  fonts: Fonts;
}

/** A picture that a step uses, at the depth of the one that it works on. It is decoded when first asked for. */
export interface InnerPicture {
  shape: Shape;
  /** Decodes anew, and can still be fused with more operations. */
  picture(): Promise<Picture>;
  /** Decoded once for all frames; to read, not to change. */
  pixels(): Promise<Raster>;
}

export interface StepTools extends JobTools {
  /** Opens another picture and plans its own steps, within the limits on nesting, steps and pixels. */
  planInner(
    source: ImageSource | undefined,
    field: string,
    own?: { steps: Step[]; prefix: string },
  ): Promise<InnerPicture>;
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
export type Planner<Step> = (
  step: Step,
  input: Shape,
  field: string,
  tools: StepTools,
) => PlannedStep | Promise<PlannedStep>;
