import { randomBytes } from "node:crypto";
import { digest } from "../../lib/digest.js";

/** A token has 256 random bits, so a fast hash is as good as a slow one. */
export const tokenDigest = (token: string): Buffer => digest(token, 32);

export function newToken(): { token: string; digest: Buffer } {
  const token = randomBytes(32).toString("base64url");
  return { token, digest: tokenDigest(token) };
}
