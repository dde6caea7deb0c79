export { assemble } from "./pages/assemble.js";
export { listFormats } from "./pages/list-formats.js";
export { split } from "./pages/split.js";
