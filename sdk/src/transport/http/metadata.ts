// Converts between metadata and HTTP headers. A name that ends in "-bin" has bytes as its values, in base64.
import { base64Decode, base64Encode } from "@bufbuild/protobuf/wire";
import { Metadata } from "nice-grpc-common";
import type { HttpHeaders } from "./client.js";

/** A unary response has its trailers among its headers, under this prefix. */
const TRAILER_PREFIX = "trailer-";

export function toHeaders(metadata: Metadata): Record<string, string> {
  const text = (value: string | Uint8Array) => (typeof value === "string" ? value : base64Encode(value, "std_raw"));
  return Object.fromEntries([...metadata].map(([name, values]) => [name, values.map(text).join(",")]));
}

export const headerOf = (headers: HttpHeaders): Metadata =>
  toMetadata(Object.entries(headers).filter(([name]) => !name.startsWith(TRAILER_PREFIX)));

export const trailerOf = (headers: HttpHeaders): Metadata =>
  toMetadata(
    Object.entries(headers)
      .filter(([name]) => name.startsWith(TRAILER_PREFIX))
      .map(([name, value]) => [name.slice(TRAILER_PREFIX.length), value]),
  );

export function toMetadata(entries: [string, HttpHeaders[string]][]): Metadata {
  const metadata = Metadata();
  for (const [name, value = []] of entries) {
    const texts = [value].flat();
    try {
      const values = name.endsWith("-bin") ? texts.flatMap((text) => text.split(",").map(base64Decode)) : texts;
      metadata.set(name, values as string[]);
    } catch {
      // A proxy may add a header that metadata cannot hold, and the call must not fail for that.
    }
  }
  return metadata;
}
