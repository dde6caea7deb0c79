export { contentHandlers } from "./handlers.js";
export { ContentRepository } from "./repository.js";
export { rebuildWords } from "./words.js";
