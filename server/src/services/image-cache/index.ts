export { imageCacheHandlers } from "./handlers.js";
export { createImageCache } from "./image-cache.js";
export { SEALED_BY_IMAGE_CACHE } from "./sealed.js";
