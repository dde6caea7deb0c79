// The last segment of a delivered URL is a token and a file extension, as some CDNs choose by extension what to cache.
import type { TransformSpec } from "./transform-specs.js";

/** A negotiated format is named `.jpg`, because the source may be unknown when the URL is made. */
export function extensionOf({ request }: TransformSpec): string {
  const format = (request.output?.format ?? "IMAGE_FORMAT_UNSPECIFIED").slice("IMAGE_FORMAT_".length).toLowerCase();
  return format === "unspecified" || format === "jpeg" ? ".jpg" : `.${format}`;
}

/** Splits a URL's last segment. The extension includes its dot, and is empty if the name has none. */
export function splitName(name: string): { token: string; extension: string } {
  const [token = ""] = name.split(".", 1);
  return { token, extension: name.slice(token.length) };
}
