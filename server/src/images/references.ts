export interface References {
  families: Set<string>;
}

/** What a request names, at any depth, that lies outside it. */
export function referencesIn(request: unknown): References {
  const families = new Set<string>();
  function visit(value: unknown): void {
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
    if (Array.isArray(value)) {
      if (typeof value[0] === "object") for (const item of value) visit(item);
      return;
    }
    const message = value as Record<string, unknown>;
    // A site may have its own default family, and a text need have no style.
    if ("spans" in message || "style" in message) families.add("sans-serif");
    if (typeof message.font === "string" && message.font) families.add(message.font);
    if (Array.isArray(message.fallbacks)) for (const family of message.fallbacks) families.add(family);
    for (const name in message) visit(message[name]);
  }
  visit(request);
  return { families };
}
