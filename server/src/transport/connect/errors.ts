// Writes a status as the Connect protocol does: a JSON object, under an HTTP status that follows from its code.
import type { OutgoingHttpHeaders } from "node:http";
import { type DescMessage, fromBinary, type JsonObject, toJson } from "@bufbuild/protobuf";
import type { Status } from "#google/rpc/status.js";
import { descriptors } from "../admission/descriptors.js";
import { Code } from "../admission/status.js";

const HTTP_STATUSES: Partial<Record<Code, number>> = {
  [Code.CANCELLED]: 499,
  [Code.INVALID_ARGUMENT]: 400,
  [Code.DEADLINE_EXCEEDED]: 504,
  [Code.NOT_FOUND]: 404,
  [Code.ALREADY_EXISTS]: 409,
  [Code.PERMISSION_DENIED]: 403,
  [Code.RESOURCE_EXHAUSTED]: 429,
  [Code.FAILED_PRECONDITION]: 400,
  [Code.ABORTED]: 409,
  [Code.OUT_OF_RANGE]: 400,
  [Code.UNIMPLEMENTED]: 501,
  [Code.UNAVAILABLE]: 503,
  [Code.UNAUTHENTICATED]: 401,
};

export interface ConnectError {
  code: string;
  message: string;
  /** Each detail is given twice: as base64 for programs, and in `debug` for people. */
  details: { type: string; value: string; debug: JsonObject }[];
}

export const httpStatusOf = (code: Code): number => HTTP_STATUSES[code] ?? 500;

export function toConnectError({ code, message, details }: Status): ConnectError {
  return {
    code: code === Code.CANCELLED ? "canceled" : (Code[code] as string).toLowerCase(),
    message,
    details: details.map(({ typeUrl, value }) => {
      const type = descriptors().getMessage(typeUrl.slice(typeUrl.lastIndexOf("/") + 1)) as DescMessage;
      return {
        type: type.typeName,
        value: Buffer.from(value).toString("base64").replace(/=+$/, ""),
        debug: toJson(type, fromBinary(type, value), { alwaysEmitImplicit: true }) as JsonObject,
      };
    }),
  };
}

/** Returns the standard headers that say what the error says, for clients that know only HTTP. */
export function errorHeaders({ code, details }: ConnectError): OutgoingHttpHeaders {
  const delay = details.find(({ type }) => type === "google.rpc.RetryInfo")?.debug.retryDelay;
  return {
    ...(code === "unauthenticated" && { "www-authenticate": "Bearer" }),
    ...(delay && { "retry-after": String(Math.ceil(Number.parseFloat(String(delay)))) }),
  };
}
