import { hash } from "node:crypto";

/** Returns the first `bytes` of the data's SHA-256 hash. */
export const digest = (data: string | Uint8Array, bytes = 16): Buffer =>
  hash("sha256", data, "buffer").subarray(0, bytes);
