// Finds the images and fonts that a request names.
import type { ImageSource } from "#gen/image_files.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { requireScope } from "../../api/scopes.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import type { FetchRequest } from "../../platform/fetch/messages.js";
import type { TaskOwner } from "../../platform/workers/site-tasks.js";

export interface FoundSource {
  source: ImageSource;
  /** The path of the source's field, for error messages. */
  field: string;
  /** An output of the request may carry this source's location. */
  keepsLocation?: boolean;
}

/** What a request asks of its fonts, in any of its texts and styles. */
export interface FontUse {
  texts: string[];
  weights: Set<number>;
  hasItalic: boolean;
}

export interface References {
  families: Set<string>;
  fontUse: FontUse;
  /** Lists every source that has a kind, in the request's order. */
  sources: FoundSource[];
  /** Whether the request has a trim step, whose result size depends on the pixels. */
  trims: boolean;
}

/** Returns a key that identifies a `url` or `image_id` source, and undefined for the other kinds. */
export function keyOfImage({ kind, fetch }: ImageSource): string | undefined {
  if (kind?.$case === "imageId") return `id ${kind.value}`;
  return kind?.$case === "url" ? `url ${canonicalJson([kind.value, fetch ?? null])}` : undefined;
}

export function fetchRequestFor({ source, field }: FoundSource): FetchRequest {
  const url = String(source.kind?.value);
  return { url, field: `${field}.url`, options: source.fetch, optionsField: `${field}.fetch` };
}

/** Checks that the caller may use the `url` and `image_id` sources among these, and returns them by `keyOfImage`. */
export function checkExternalImages(sources: FoundSource[], { caller }: TaskOwner, limits: Limits) {
  const external = new Map<string, FoundSource>();
  for (const found of sources) {
    const key = keyOfImage(found.source);
    if (key && !external.has(key)) external.set(key, found);
    if (found.source.kind?.$case === "url") requireScope(caller, "images:fetch", `${found.field}.url`);
    if (found.source.kind?.$case !== "imageId") continue;
    requireScope(caller, "images:use", `${found.field}.image_id`);
    if (found.keepsLocation) requireScope(caller, "images:write", `keep_location with ${found.field}.image_id`);
  }
  checkLimit(limits, "named_images", external.size, "the number of url and image_id sources");
  return external;
}

/** Walks any request message, and collects what it uses at any depth. */
export function referencesIn(request: unknown): References {
  const fontUse: FontUse = { texts: [], weights: new Set([400]), hasItalic: false };
  const found: References = { families: new Set(), fontUse, sources: [], trims: false };
  const path: (string | number)[] = [];
  let keepsLocation = false;

  function visit(name: string | number, value: unknown): void {
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
    const message = value as Record<string, unknown>;
    if (typeof message.$case === "string") {
      found.trims ||= message.$case === "trim";
      visit(message.$case, message.value);
      return;
    }
    path.push(name);
    if (!Array.isArray(value)) {
      collect(message);
      // These maps have keys that the caller chose, which must not be taken for field names.
      for (const key in message) if (key !== "tags" && key !== "cookies") visit(key, message[key]);
    } else if (typeof value[0] === "object") for (const [index, item] of value.entries()) visit(index, item);
    path.pop();
  }

  function collect(message: Record<string, unknown>): void {
    if ("allowPartial" in message && message.kind)
      found.sources.push({ source: message as never, field: fieldAt(path) });
    keepsLocation ||= message.keepLocation === true;
    // Any text may fall back on the default family, of which a site may have its own version.
    if ("spans" in message || "style" in message) found.families.add("sans-serif");
    if (typeof message.font === "string" && message.font) found.families.add(message.font);
    for (const text of [message.text, message.ellipsis]) if (typeof text === "string") fontUse.texts.push(text);
    if (typeof message.weight === "number" && message.weight >= 100 && message.weight <= 900)
      fontUse.weights.add(message.weight);
    fontUse.hasItalic ||= message.italic === true;
    if (Array.isArray(message.fallbacks)) for (const family of message.fallbacks) found.families.add(family);
  }

  visit("", request);
  // A source inside a step contributes only its pixels, never its metadata.
  if (keepsLocation) for (const source of found.sources) source.keepsLocation = !source.field.includes("steps[");
  return found;
}

function fieldAt(path: (string | number)[]): string {
  const parts = path.slice(1).map((part) => (typeof part === "number" ? `[${part}]` : `.${protoName(part)}`));
  return parts.join("").slice(1);
}

export const protoName = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
