import { invalidField } from "./errors.js";

const MOST_BYTES = 200;

/** The `request_id` by which a caller makes a call safe to repeat. Empty is none, and passes. */
export function checkRequestId(requestId: string): void {
  const bytes = Buffer.byteLength(requestId);
  if (bytes > MOST_BYTES) throw invalidField("request_id", `must have at most ${MOST_BYTES} bytes, not ${bytes}`);
}
