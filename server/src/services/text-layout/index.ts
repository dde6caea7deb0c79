export type { SiteFonts } from "../../graphics/text/fonts/fonts.js";
export { FontRegistry } from "./font-registry.js";
export { textLayoutHandlers } from "./handlers.js";
