// Turns the flags of `images convert` into the transform that is applied to each image.
import {
  type Fit,
  type FormatName,
  type Gravity,
  type ImageBuilder,
  type ImageInput,
  type Plinth,
  type Step,
  TransformRequest,
} from "#sdk";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { requestJson } from "../shell/proto-json.js";
import { jsonOption } from "../shell/text-files.js";

export interface TransformFlags {
  steps?: string;
  width?: number;
  height?: number;
  resize?: string;
  fit?: string;
  gravity?: string;
  enlarge: boolean;
  page?: number;
  quality?: number;
  maxBytes?: number;
  lossless?: boolean;
  progressive?: boolean;
  keepMetadata?: boolean;
  background?: string;
}

export async function transformOf(
  cli: Cli,
  flags: TransformFlags,
): Promise<(path: string, format: FormatName) => ImageBuilder> {
  const { page, quality, background, maxBytes, lossless, progressive, keepMetadata } = flags;
  const resize = resizeOf(flags);
  const steps = flags.steps === undefined ? [] : await parseSteps(jsonOption("--steps", flags.steps, cli.host.cwd));
  const { plinth } = cli;
  return (path, format) => {
    const image = withSteps(plinth, plinth.picture({ path }).read({ page }), steps);
    const tags: Record<string, string> = format === "png" ? { png_animated: "1" } : {};
    const output = { maxBytes, lossless, progressive, keepMetadata, quality, background, tags };
    return (resize ? image.resize(resize) : image).output(format, output);
  };
}

function resizeOf({ width, height, resize: geometry, fit, gravity, enlarge, background }: TransformFlags) {
  if (gravity && fit !== "cover" && fit !== "pad") throw new UsageError("--gravity needs --fit cover or --fit pad.");
  if (!width && !height && geometry === undefined) {
    if (fit || !enlarge) throw new UsageError("--fit and --no-enlarge need --width, --height or --resize.");
    return undefined;
  }
  const constant = (prefix: string, name?: string) => name && `${prefix}_${name.toUpperCase().replace("-", "_")}`;
  return {
    width,
    height,
    geometry,
    fit: constant("FIT", fit) as Fit | undefined,
    gravity: constant("GRAVITY", gravity) as Gravity | undefined,
    noEnlarge: !enlarge,
    background: fit === "pad" ? background : undefined,
  };
}

async function parseSteps(json: unknown): Promise<Step[]> {
  const { parse } = await requestJson("ImageOps/Transform", TransformRequest);
  try {
    return parse({ steps: [json].flat() }).steps;
  } catch (error) {
    throw new UsageError(`--steps: ${(error as Error).message}`);
  }
}

function withSteps(plinth: Plinth, start: ImageBuilder, steps: Step[]): ImageBuilder {
  return steps.reduce((image, { kind }) => {
    if (!kind) throw new UsageError('--steps has an empty step. One reads like {"rotate": {"degrees": 90}}.');
    if (kind.$case !== "overlay") return image[kind.$case](kind.value as never);
    const { source, steps: inner, ...fields } = kind.value;
    const { kind: from, ...reading } = source ?? {};
    if (!from || from.$case === "raw")
      throw new UsageError("--steps: an overlay's source must be data, url, image_id or blank.");
    if (from.$case === "url" && !URL.canParse(from.value))
      throw new UsageError(`--steps: "${from.value}" is not a URL.`);
    const input =
      from.$case === "data" ? from.value : from.$case === "url" ? new URL(from.value) : { [from.$case]: from.value };
    return image.overlay(withSteps(plinth, plinth.picture(input as ImageInput).read(reading), inner), fields);
  }, start);
}
