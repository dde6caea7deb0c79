// The ImageOps service: inspects, transforms and compares images in the worker processes, and stores nothing.
import { ImageOpsDefinition } from "#gen/image_ops.js";
import type { ServiceHost } from "../host.js";
import { imageOpsHandlers } from "./handlers.js";
import type { StreamParts } from "./streams.js";

export { visibleInfo } from "./location-tags.js";
export { type FoundSource, nameOfImage, referencesIn } from "./references.js";
export { type LendPicture, namedImages, type RunnerParts, siteRunner } from "./runner.js";
export { scaleToWidth } from "./steps/geometry.js";

export function startImageOps(host: ServiceHost, { run }: Pick<StreamParts, "run">): void {
  host.endpoints.addService(ImageOpsDefinition, imageOpsHandlers({ ...host, run }));
}
