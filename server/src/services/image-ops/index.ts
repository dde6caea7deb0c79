export { imageOpsHandlers } from "./handlers.js";
export { visibleInfo } from "./location-tags.js";
export { type FoundSource, nameOfPicture, referencesIn } from "./references.js";
export { type LendPicture, namedPictures, type RunnerParts, siteRunner } from "./runner.js";
export { scaleToWidth } from "./steps/geometry.js";
