import sharp, { type OutputInfo, type Sharp } from "sharp";
import { type Area, copyRaster, type Raster, type Shape, samplesOf, shapeOf, withChannels } from "./raster.js";

/**
 * sharp runs these operations in this order, whatever the order of the calls. It can also crop last, but then it
 * orients a phone's photo at full size, where it could have shrunk it on load.
 */
const STAGES = ["crop", "resize", "flip", "rotate", "blur"] as const;
type Stage = (typeof STAGES)[number];
type Operation = (pipeline: Sharp) => Sharp;

/** These are sharp's names for colour spaces, by depth. */
export const SPACES = { 8: { gray: "b-w", color: "srgb" }, 16: { gray: "grey16", color: "rgb16" } } as const;

/** A file input has not been decoded yet. */
export interface FileInput {
  /** Hands a new pipeline to `pipe`, and throws the caller's error if decoding fails. */
  run<Result>(pipe: (start: Sharp) => Promise<Result>): Promise<Result>;
}

/** `shared` pixels belong to another image too, and are copied before they are drawn on. */
type Input = FileInput | { raster: Raster; shared: boolean };

/**
 * A lazy image is an input with the operations that libvips has yet to run on it. Operations that come in sharp's own
 * order join one pipeline, so that a JPEG shrinks while it is decoded. Any other first runs the pipeline so far.
 */
export class LazyImage {
  private constructor(
    readonly shape: Shape,
    private readonly input: Input,
    private readonly pending: { stage: Stage; operation: Operation }[] = [],
  ) {}

  static of(raster: Raster, { shared = false } = {}): LazyImage {
    return new LazyImage(shapeOf(raster), { raster, shared });
  }

  static reading(file: FileInput, shape: Shape): LazyImage {
    return new LazyImage(shape, file);
  }

  /** `changes` is what the operation does to the shape. */
  async fuse(stage: Stage, changes: Partial<Shape>, operation: Operation): Promise<LazyImage> {
    const last = this.pending.at(-1);
    const inOrder = !last || STAGES.indexOf(last.stage) < STAGES.indexOf(stage);
    const base = inOrder ? this : LazyImage.of(await this.pixels());
    return new LazyImage({ ...this.shape, ...changes }, base.input, [...base.pending, { stage, operation }]);
  }

  crop(area: Area): Promise<LazyImage> {
    const { width, height } = area;
    return this.fuse("crop", { width, height }, (pipeline) => pipeline.extract(area));
  }

  flip(horizontal: boolean, vertical: boolean): Promise<LazyImage> {
    return this.fuse("flip", {}, (pipeline) => pipeline.flop(horizontal).flip(vertical));
  }

  /** Rotates clockwise by 1 to 3 quarter turns. */
  rotate(quarters: number): Promise<LazyImage> {
    const { width, height } = this.shape;
    const turned = quarters % 2 ? { width: height, height: width } : {};
    return this.fuse("rotate", turned, (pipeline) => pipeline.rotate(quarters * 90));
  }

  /** The pixels are ready if the input is decoded and no operation is pending. */
  get ready(): Raster | undefined {
    return "raster" in this.input && !this.pending.length ? this.input.raster : undefined;
  }

  /** The caller must not modify the result; see `writablePixels`. */
  async pixels(): Promise<Raster> {
    if (this.ready) return this.ready;
    const { channels, bits } = this.shape;
    // As raw gray, sharp would drop the alpha channel.
    const space = SPACES[bits][channels === 1 ? "gray" : "color"];
    const depth = bits === 8 ? "uchar" : "ushort";
    const { data, info } = await this.render((pipeline) => pipeline.toColourspace(space).raw({ depth }));
    const { width, height } = info;
    return withChannels({ width, height, channels: info.channels, bits, data: samplesOf(data, bits) }, channels);
  }

  async writablePixels(): Promise<Raster> {
    const raster = await this.pixels();
    const isShared = "raster" in this.input && this.input.shared && raster === this.input.raster;
    return isShared ? copyRaster(raster) : raster;
  }

  /** Runs the pipeline, with the output format that `finish` sets. */
  async render(finish: Operation): Promise<{ data: Buffer; info: OutputInfo }> {
    const pipe = (start: Sharp) =>
      finish(this.pending.reduce((so, { operation }) => operation(so), start)).toBuffer({ resolveWithObject: true });
    return "raster" in this.input ? pipe(openRaster(this.input.raster)) : this.input.run(pipe);
  }
}

/** With `pageHeight`, the raster holds an animation's frames, one below another. */
export function openRaster({ data, width, height, channels }: Raster, pageHeight?: number): Sharp {
  return sharp(data, { raw: { width, height, channels, pageHeight }, limitInputPixels: false });
}
