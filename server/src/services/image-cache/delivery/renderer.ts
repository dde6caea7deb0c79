import { PlinthError } from "../../../api/errors.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import { scaledSize } from "../../image-ops/index.js";
import { copySizeFor } from "../originals/copy-sizes.js";
import { type ImageFile, requireImageFiles } from "../originals/files.js";
import { reexamineImage } from "../originals/reexamine.js";
import type { DeliveryParts, Inputs } from "./inputs.js";
import type { NegotiatedImage, NegotiatedRequest } from "./negotiation.js";
import type { TransformSpec } from "./transform-specs.js";

/** A render has these scopes, because the caller that made the URL was allowed to use its sources. */
const RENDER_SCOPES = new Set(["images:use", "images:fetch", "images:write"]);

export interface RenderRequest extends Pick<NegotiatedRequest, "accepted" | "goal"> {
  spec: TransformSpec;
  inputs: Inputs;
}

/** Renders a result in a worker, from a downscaled copy of its source if one will do. */
export class Renderer {
  private readonly reexaminations = new SingleFlight<void>();

  constructor(private readonly parts: DeliveryParts) {}

  async render({ spec, inputs, accepted, goal }: RenderRequest, signal: AbortSignal): Promise<NegotiatedImage> {
    const { siteId, request } = spec;
    const owner = { caller: { site: { id: siteId }, scopes: RENDER_SCOPES }, signal };
    const lane = goal === "smallest" ? "idle" : "heavy";
    const task = { steps: request.steps, output: request.output, accepted, goal };
    const copy = await this.copyFor(spec, inputs, signal);
    if (copy) {
      const { path, release } = await this.parts.blobs.borrow(siteId, copy.blobId);
      const downscaled = { path, size: copy.size, original: copy.original };
      const image = await inputs.run(lane, "renderDownscaled", { ...task, downscaled }, owner).finally(release);
      if (image) return image;
    }
    return inputs.run(lane, "renderResult", { ...task, source: request.source }, owner);
  }

  /** Returns the copy that is large enough for the first step. The planner in the worker may still reject it. */
  private async copyFor({ siteId, request }: TransformSpec, { mainImage, trims }: Inputs, signal: AbortSignal) {
    const { source, steps, output } = request;
    const step = steps[0]?.kind;
    // These options need the original's file or exact pixels.
    const needsFile =
      source?.limits ||
      source?.page !== undefined ||
      source?.fetch ||
      source?.ignoreColorProfile ||
      output?.keepMetadata ||
      trims;
    if (!mainImage || step?.$case !== "resize" || needsFile) return undefined;
    const { info, copies } = mainImage.awaitsCopies ? await this.reexamine(siteId, mainImage, signal) : mainImage;
    const size = copies && copySizeFor(info, scaledSize(step.value, info, "steps[0].resize"));
    const blobId = size && copies[size.width];
    return blobId ? { blobId, size, original: info } : undefined;
  }

  /** Makes an outdated image's copies now, so that a result is the same before and after the background job's visit. */
  private async reexamine(siteId: number, image: ImageFile, signal: AbortSignal): Promise<ImageFile> {
    const { parts } = this;
    const { id } = image;
    try {
      await this.reexaminations.join(`${siteId} ${id}`, (shared) => reexamineImage(parts, siteId, id, shared), signal);
    } catch (error) {
      // Storage that takes no writes, as on a full disk, need not stop images from being rendered.
      if (error instanceof PlinthError && error.reason === "STORAGE_UNAVAILABLE") return image;
      throw error;
    }
    return (await requireImageFiles(parts.database.sql, siteId, [id])).get(id) as ImageFile;
  }
}
