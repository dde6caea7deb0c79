import type { ImageSource } from "#gen/image_files.js";
import type { StepLayout } from "#gen/image_ops.js";
import type { Step } from "#gen/image_steps.js";
import type { LimitName } from "../../../api/limits.js";
import { LazyImage } from "../../../graphics/raster/lazy-image.js";
import type { Raster, Shape, Size } from "../../../graphics/raster/raster.js";
import type { AssetTools } from "../../assets/tasks.js";

export interface TaskTools extends AssetTools {
  /** The limit on the size of the results. The default is `file_message_bytes`. */
  resultLimit?: LimitName;
  /** Text steps add their layouts here, if the response returns them. */
  layouts?: StepLayout[];
}

/** An image that a step uses, such as an overlay. It has the depth of the main image, and is decoded on first use. */
export interface InnerImage {
  shape: Shape;
  /** Decodes the image again at each call, so that it can still be fused with more operations. */
  image(): Promise<LazyImage>;
  /** Decodes the image once for all frames. The pixels must not be changed. */
  pixels(): Promise<Raster>;
}

export interface StepTools extends TaskTools {
  /** Opens another image and plans its own steps, within the limits on nesting, steps and pixels. */
  planInner(
    source: ImageSource | undefined,
    field: string,
    own?: { steps: Step[]; prefix: string },
  ): Promise<InnerImage>;
  /** Runs the steps so far, for a step whose size depends on the pixels. The returned frames must not be changed. */
  preview(): Promise<Raster[]>;
}

export interface PlannedStep {
  /** The shape of the result. */
  shape: Shape;
  /**
   * A step that starts by scaling sets this, and accepts any scaled version of its input that is at least this large.
   */
  needs?: Size;
  /** The number of pixels that the step holds in memory besides its input and its result. */
  workingPixels?: number;
  /** Is called once for each frame, in order. */
  apply(image: LazyImage): Promise<LazyImage>;
}

/** Checks a step against the shape of its input. `field` is the step's name in errors. */
export type Planner<Step> = (
  step: Step,
  input: Shape,
  field: string,
  tools: StepTools,
) => PlannedStep | Promise<PlannedStep>;

/** Plans a step that makes new pixels from those of its input, which it must not change. */
export function fromPixels(
  shape: Shape,
  make: (input: Raster) => Raster | Promise<Raster>,
  workingPixels = 0,
): PlannedStep {
  return { shape, workingPixels, apply: async (image) => LazyImage.of(await make(await image.pixels())) };
}

/** Plans a step that changes the samples in place. */
export function inPlace(
  shape: Shape,
  change: (raster: Raster) => void | Promise<void>,
  workingPixels = 0,
): PlannedStep {
  return {
    shape,
    workingPixels,
    async apply(image) {
      const raster = await image.writablePixels();
      await change(raster);
      return LazyImage.of(raster);
    },
  };
}

export const unchanged = (shape: Shape): PlannedStep => ({ shape, apply: async (image) => image });
