// The ImageOps service: inspects, transforms and compares images in the worker processes, and stores nothing.
import { ImageOpsDefinition } from "#gen/image_ops.js";
import type { Assets } from "../assets/index.js";
import type { ServiceHost } from "../host.js";
import { imageOpsHandlers } from "./handlers.js";

export { visibleInfo } from "./location-tags.js";
export { scaledSize, scaleToWidth } from "./steps/geometry.js";

export function startImageOps(host: ServiceHost, { assets }: { assets: Assets }): void {
  host.endpoints.addService(ImageOpsDefinition, imageOpsHandlers({ ...host, run: assets.runner() }));
}
