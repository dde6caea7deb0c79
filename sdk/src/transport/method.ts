import { Status } from "nice-grpc-common";
import { asBytes } from "../bytes.js";
import { PlinthError } from "../error.js";
import { checkRequest, type RequestType, refuseUnencodable } from "../request-check.js";

/** A method of a generated service definition. */
export interface Method {
  name: string;
  requestType: RequestType;
  responseType: { decode(bytes: Uint8Array): unknown };
  requestStream: boolean;
  responseStream: boolean;
  options: object;
}

export const isIdempotent = ({ options }: Method): boolean =>
  Boolean((options as { idempotencyLevel?: string }).idempotencyLevel);

/** Checks a request message, and encodes it. */
export function encodeRequest({ requestType }: Method, request: unknown): Uint8Array {
  const message = checkRequest(requestType, request);
  try {
    return (requestType.encode(message) as { finish(): Uint8Array }).finish();
  } catch {
    refuseUnencodable(requestType, request);
  }
}

export function decodeResponse({ responseType }: Method, bytes: Uint8Array): unknown {
  try {
    return responseType.decode(asBytes(bytes));
  } catch (error) {
    throw new PlinthError(Status.INTERNAL, `the response cannot be decoded: ${(error as Error).message}`);
  }
}
