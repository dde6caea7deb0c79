import type { Context } from "../../api/caller.js";
import type { MethodRules } from "./descriptors.js";

export interface Method {
  path: string;
  requestStream: boolean;
  responseStream: boolean;
  /** Unset for health and reflection. */
  rules: MethodRules | undefined;
  decode(bytes: Buffer): unknown;
  encode(response: never): Uint8Array;
  handle(request: never, context: Context): unknown;
}
