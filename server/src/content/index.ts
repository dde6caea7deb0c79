export { contentHandlers } from "./handlers.js";
export { Library } from "./library.js";
