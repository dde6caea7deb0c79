export { contentHandlers } from "./handlers.js";
export { Library } from "./library.js";
export { rebuildWords } from "./words.js";
