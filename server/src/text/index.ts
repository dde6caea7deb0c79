export { Fonts } from "./fonts.js";
export { planLabel } from "./label.js";
