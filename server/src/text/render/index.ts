export { planDrawing } from "./draw.js";
export { flowText } from "./flow-text.js";
export { checkLook, type Styled } from "./look.js";
export { renderText } from "./render-text.js";
export { Stamps } from "./stamps.js";
export type { RenderTools } from "./tools.js";
