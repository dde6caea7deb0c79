import { invalidField } from "./errors.js";

const MAX_BYTES = 200;

/** The `request_id` by which a caller makes a call safe to repeat. Empty is none, and passes. */
export function checkRequestId(requestId: string): void {
  const bytes = Buffer.byteLength(requestId);
  if (bytes > MAX_BYTES) throw invalidField("request_id", `must have at most ${MAX_BYTES} bytes, not ${bytes}`);
}
