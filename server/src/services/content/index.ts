export { contentHandlers } from "./handlers.js";
export { Library } from "./repository.js";
export { rebuildWords } from "./words.js";
