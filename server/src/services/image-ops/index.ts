export { imageOpsHandlers } from "./handlers.js";
export { visibleInfo } from "./location-tags.js";
export { type FoundSource, nameOfImage, referencesIn } from "./references.js";
export { type LendPicture, namedImages, type RunnerParts, siteRunner } from "./runner.js";
export { scaleToWidth } from "./steps/geometry.js";
