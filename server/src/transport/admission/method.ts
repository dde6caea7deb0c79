import type { Context } from "../../api/caller.js";
import { PlinthError } from "../../api/errors.js";
import { type Limits, limitExceeded } from "../../api/limits.js";
import type { MethodRules } from "./descriptors.js";
import { checkRequest } from "./request-check.js";
import type { SizeLimit } from "./transport-call.js";

/** Unauthenticated calls are limited to 4 KiB. */
const KEYLESS_LIMIT = { name: "keyless_message_bytes", bytes: 4096, carriesFiles: false };

/** One RPC, with its codecs and its handler. */
export interface Method {
  path: string;
  requestStream: boolean;
  responseStream: boolean;
  /** Health and reflection have no rules, and need no key. */
  rules: MethodRules | undefined;
  decode(bytes: Buffer): unknown;
  encode(response: never): Uint8Array;
  handle(request: never, context: Context): unknown;
}

export function sizeLimitOf({ rules }: Method, limits: Limits): SizeLimit {
  if (!rules) return KEYLESS_LIMIT;
  const name = rules.carriesFiles ? "file_message_bytes" : "message_bytes";
  return { name, bytes: limits[name], carriesFiles: rules.carriesFiles };
}

export const sizeExceeded = (limit: SizeLimit, bytes: number, request = "the request"): PlinthError =>
  limitExceeded(limit.name, limit.bytes, bytes, `the size in bytes of ${request}`);

/** Checks and decodes one request message, whether it came from the network or from a local client. */
export function decodeRequest(method: Method, bytes: Buffer, limits: Limits): unknown {
  if (method.rules) checkRequest(method.rules.input, bytes, limits);
  try {
    return method.decode(bytes);
  } catch {
    throw new PlinthError("REQUEST_MALFORMED", "the request cannot be decoded");
  }
}
