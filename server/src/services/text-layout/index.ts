// The TextLayout service: a site's fonts, and the measuring, wrapping and drawing of text.
import { TextLayoutDefinition } from "#gen/text_layout.js";
import type { Assets } from "../assets/index.js";
import type { ServiceHost } from "../host.js";
import { textLayoutHandlers } from "./handlers.js";

export function startTextLayout(host: ServiceHost, { assets }: { assets: Assets }): void {
  host.endpoints.addService(TextLayoutDefinition, textLayoutHandlers(host, assets));
}
