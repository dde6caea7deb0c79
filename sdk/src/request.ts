import { Status } from "nice-grpc-common";
import { PlinthError } from "./error.js";

interface RequestType {
  fromPartial?(request: unknown): unknown;
}

/**
 * Refuses what the generated encoder would silently drop or change: a misspelt field or oneof
 * case, a key named `__proto__`, half a surrogate pair, and a Date, Map or the like inside JSON.
 */
export function checkRequest<Request>(type: RequestType, request: Request): Request {
  compare(request, type.fromPartial?.(request), "");
  return request;
}

export async function* checkEach<Request>(type: RequestType, requests: AsyncIterable<Request>): AsyncIterable<Request> {
  for await (const request of requests) yield checkRequest(type, request);
}

function compare(given: unknown, kept: unknown, field: string): void {
  if (given === undefined || given === null) return;
  if (kept === undefined) refuse(field, "is not a known field or oneof case");
  if (typeof given === "string") checkText(given, field);
  if (typeof given !== "object" || given instanceof Uint8Array) return;
  if (given instanceof Date) {
    if (Number.isNaN(given.getTime())) refuse(field, "is an invalid Date");
  } else if (given === kept) {
    // fromPartial copies messages and maps, and passes JSON on as it is.
    checkJson(given, field);
  } else {
    for (const [key, value] of Object.entries(given)) {
      const inner = childField(field, given, key);
      compare(value, Object.getOwnPropertyDescriptor(kept, key)?.value, inner);
    }
  }
}

function checkJson(value: unknown, field: string): void {
  if (typeof value === "string") checkText(value, field);
  if (value === null || ["string", "number", "boolean", "undefined"].includes(typeof value)) return;
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind !== "Object" && kind !== "Array") refuse(field, `is a ${kind}, which JSON cannot hold; convert it first`);
  for (const [key, inner] of Object.entries(value as object)) checkJson(inner, childField(field, value, key));
}

function childField(field: string, parent: unknown, key: string): string {
  const child = Array.isArray(parent) ? `${field}[${key}]` : field ? `${field}.${key}` : key;
  if (key === "__proto__") refuse(child, "has a reserved name");
  checkText(key, child);
  return child;
}

function checkText(text: string, field: string): void {
  if (!text.isWellFormed()) refuse(field, "holds half of a surrogate pair");
}

function refuse(field: string, problem: string): never {
  const details = { reason: "ERROR_REASON_FIELD_INVALID", metadata: { field } } as const;
  throw new PlinthError(Status.INVALID_ARGUMENT, `${field} ${problem}`, details);
}
