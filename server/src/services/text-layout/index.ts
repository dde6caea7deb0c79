// The TextLayout service: a site's fonts, and the measuring, wrapping and drawing of text.
import { TextLayoutDefinition } from "#gen/text_layout.js";
import type { SiteRunner } from "../../platform/workers/site-tasks.js";
import type { ServiceHost } from "../host.js";
import type { FontRegistry } from "./font-registry.js";
import { textLayoutHandlers } from "./handlers.js";
import type { TextTasks } from "./tasks.js";

export type { SiteFonts } from "../../graphics/text/fonts/fonts.js";
export { FontRegistry } from "./font-registry.js";

export function startTextLayout(
  host: ServiceHost,
  parts: { registry: FontRegistry; run: SiteRunner<TextTasks> },
): void {
  host.endpoints.addService(TextLayoutDefinition, textLayoutHandlers({ ...host, ...parts }));
}
