export type { SiteFonts } from "./fonts/fonts.js";
export { FontRegistry } from "./fonts/registry.js";
export { textLayoutHandlers } from "./handlers.js";
