// A site's stored images and fonts, and the runner of tasks that use them. TextLayout, ImageOps and ImageCache stand on
// this part, which has no proto service of its own.
export { Assets, type ResolveImage } from "./assets.js";
export { lockImagesForDeletion, lockImagesForUse } from "./image-locks.js";
export { checkExternalImages, type FoundSource, fetchRequestFor, keyOfImage, referencesIn } from "./references.js";
export type { ExaminedImage } from "./stored-images.js";
export { imageWithId, lockAndCountImages } from "./subqueries.js";
