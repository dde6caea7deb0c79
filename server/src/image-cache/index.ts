export { imageCacheHandlers } from "./handlers.js";
export { createImageCache } from "./image-cache.js";
