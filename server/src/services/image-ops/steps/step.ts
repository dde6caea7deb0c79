import type { ImageSource } from "#gen/image_files.js";
import type { StepLayout } from "#gen/image_ops.js";
import type { Step } from "#gen/image_steps.js";
import type { LimitName } from "../../../api/limits.js";
import { LazyImage } from "../../../graphics/raster/lazy-image.js";
import type { Raster, Shape, Size } from "../../../graphics/raster/raster.js";
import type { AssetTools } from "../../assets/tasks.js";

export interface TaskTools extends AssetTools {
  /** On the bytes of the results. Default: that of a message. */
  resultLimit?: LimitName;
  /** Text steps add theirs, if the response has a place for them. */
  layouts?: StepLayout[];
}

/** A picture that a step uses, at the depth of the one that it works on. It is decoded when first asked for. */
export interface InnerImage {
  shape: Shape;
  /** Decodes anew, and can still be fused with more operations. */
  picture(): Promise<LazyImage>;
  /** Decoded once for all frames; to read, not to change. */
  pixels(): Promise<Raster>;
}

export interface StepTools extends TaskTools {
  /** Opens another picture and plans its own steps, within the limits on nesting, steps and pixels. */
  planInner(
    source: ImageSource | undefined,
    field: string,
    own?: { steps: Step[]; prefix: string },
  ): Promise<InnerImage>;
  /** Runs the steps so far, for a step whose size depends on the pixels. Gives each frame, to read. */
  preview(): Promise<Raster[]>;
}

export interface PlannedStep {
  /** Of the result. */
  shape: Shape;
  /** Set if the step starts by scaling, and so can take any rendition of its input that is at least this large. */
  needs?: Size;
  /** Of what it holds besides its input and its result. */
  workingPixels?: number;
  /** Called for each frame, in order. */
  apply(picture: LazyImage): Promise<LazyImage>;
}

/** Checks a step against the shape of its input. `field` is the step's name in errors. */
export type Planner<Step> = (
  step: Step,
  input: Shape,
  field: string,
  tools: StepTools,
) => PlannedStep | Promise<PlannedStep>;

/** For a step that changes samples where they lie. */
export function inPlace(
  shape: Shape,
  change: (raster: Raster) => void | Promise<void>,
  workingPixels = 0,
): PlannedStep {
  return {
    shape,
    workingPixels,
    async apply(picture) {
      const raster = await picture.writablePixels();
      await change(raster);
      return LazyImage.of(raster);
    },
  };
}

export const unchanged = (shape: Shape): PlannedStep => ({ shape, apply: async (picture) => picture });
