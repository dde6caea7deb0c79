// Chooses the format of a delivered image whose request names none. This runs in a worker, as the choice depends on
// the result's size, transparency and frames.
import { type EncodedImage, type ImageFormat, ImageOutput } from "#gen/image_files.js";
import type { TransformRequest } from "#gen/image_ops.js";
import { PlinthError } from "../../../api/errors.js";
import type { OpenedImage } from "../../../graphics/codecs/opened-image.js";
import { planOutput } from "../../../graphics/codecs/output.js";
import { hasAlpha, type Shape } from "../../../graphics/raster/raster.js";
import { makeVariants, type PlannedVariant, planVariant, type TaskTools } from "../../image-ops/tasks.js";

const [AVIF, WEBP] = ["IMAGE_FORMAT_AVIF", "IMAGE_FORMAT_WEBP"] as const;
const [JPEG, PNG, GIF] = ["IMAGE_FORMAT_JPEG", "IMAGE_FORMAT_PNG", "IMAGE_FORMAT_GIF"] as const;
/** These formats usually hold photos, for which JPEG is a better choice than PNG. */
const PHOTO_FORMATS = ["JPEG", "HEIC", "WEBP", "AVIF", "TIFF"].map((name) => `IMAGE_FORMAT_${name}`);
/** Few visitors get a provisional result, so its encoder saves time at the cost of a few per cent more bytes. */
const PROVISIONAL_EFFORT = 2;

export interface NegotiatedRequest extends Omit<TransformRequest, "source"> {
  /** The formats that the browser accepts. One that accepts none of them gets a format that every browser shows. */
  accepted: ImageFormat[];
  /** A visitor waits for the "quickest" format. The "smallest" is made in the background. */
  goal: "quickest" | "smallest";
}

export interface NegotiatedImage extends EncodedImage {
  /** Whether the browser accepts a smaller format that can hold the result. */
  isProvisional: boolean;
}

/** Plans the result in the first format that can hold it with its options. */
export async function planNegotiated(
  source: OpenedImage,
  request: NegotiatedRequest,
  tools: TaskTools,
): Promise<PlannedVariant> {
  const output = request.output ?? ImageOutput.create();
  const planAs = (format: ImageFormat) =>
    planVariant(source, { steps: request.steps, output, defaultFormat: format, prefix: "" }, tools);
  if (output.format !== "IMAGE_FORMAT_UNSPECIFIED") return planAs(output.format);

  let flattened: PlannedVariant | undefined;
  let failure: unknown;
  for (const format of formatsToTry(source, request)) {
    try {
      const plan = await planAs(format);
      if (format !== JPEG || !hasAlpha(plan.shape.channels)) return plan;
      flattened = plan;
    } catch (error) {
      if (!isOutputError(error)) throw error;
      if (format !== AVIF && format !== WEBP) failure ??= error;
    }
  }
  if (flattened) return flattened;
  throw failure;
}

export async function renderNegotiated(
  source: OpenedImage,
  request: NegotiatedRequest,
  plan: PlannedVariant,
  tools: TaskTools,
): Promise<NegotiatedImage> {
  const chosen: ImageFormat = `IMAGE_FORMAT_${plan.output.format}`;
  const smallest = newerFormats(source, request).find((format) => canHold(format, plan.shape, source, request, tools));
  const isProvisional = (smallest ?? chosen) !== chosen && request.accepted.includes(chosen);
  try {
    const output = isProvisional ? hastyOutput(chosen, source, request, tools) : plan.output;
    const [image] = await makeVariants(source, [{ ...plan, output }], tools);
    return { ...(image as EncodedImage), isProvisional };
  } catch (error) {
    // Some refusals show only when the result is encoded, such as that it does not fit in `max_bytes`.
    if (!isProvisional || !isOutputError(error)) throw error;
    const rest = { ...request, accepted: request.accepted.filter((format) => format !== chosen) };
    return renderNegotiated(source, rest, await planNegotiated(source, rest, tools), tools);
  }
}

/** Returns those of AVIF and WebP that the browser accepts, smallest first. AVIF is written only as a still. */
const newerFormats = ({ timing }: OpenedImage, { accepted }: NegotiatedRequest): ImageFormat[] =>
  (timing ? [WEBP] : [AVIF, WEBP]).filter((format) => accepted.includes(format));

function formatsToTry(source: OpenedImage, request: NegotiatedRequest): Iterable<ImageFormat> {
  const newer = newerFormats(source, request);
  if (source.timing) return [...newer, source.format === PNG ? PNG : GIF];
  const isPhoto = PHOTO_FORMATS.includes(source.format ?? "");
  const common = isPhoto ? [JPEG, PNG] : [PNG, JPEG];
  if (request.goal === "smallest" || !newer.length) return [...newer, ...common];
  // WebP comes before PNG, which is hardly quicker to encode and can be ten times as large.
  const quick = isPhoto ? [JPEG, WEBP, PNG] : [WEBP, PNG, JPEG];
  return new Set([...quick.filter((format) => request.accepted.includes(format)), ...newer, ...common]);
}

function hastyOutput(defaultFormat: ImageFormat, source: OpenedImage, { output }: NegotiatedRequest, tools: TaskTools) {
  const hasty = ImageOutput.create({ ...output, effort: PROVISIONAL_EFFORT });
  return planOutput(hasty, "output", tools.limits, { source, defaultFormat });
}

function canHold(
  defaultFormat: ImageFormat,
  shape: Shape,
  source: OpenedImage,
  { output }: NegotiatedRequest,
  { limits }: TaskTools,
): boolean {
  try {
    planOutput(output, "output", limits, { source, defaultFormat }).check(shape, source.timing ? source.pages : 1);
    return true;
  } catch (error) {
    if (isOutputError(error)) return false;
    throw error;
  }
}

function isOutputError(error: unknown): boolean {
  if (!(error instanceof PlinthError)) return false;
  const cause = error.metadata.field ?? error.metadata.limit ?? "";
  return /^(output|webp_avif_pixels|format_side_pixels|file_message_bytes)/.test(cause);
}
