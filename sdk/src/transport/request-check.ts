import { invalidField } from "../error.js";

export interface RequestType {
  fromPartial?(request: unknown): unknown;
  encode(message: unknown): unknown;
}

/** The API's names for a JSON object, which the encoder would make of a list too. */
const STRUCT_FIELDS = /(^|\.)(config|fields|params|data)$/;

/**
 * Refuses what the generated encoder would silently drop or change: a misspelt field or oneof
 * case, a key named `__proto__`, half a surrogate pair, and a Date, Map or the like inside JSON.
 * Returns the request with its defaults filled in.
 */
export function checkRequest<Request>(type: RequestType, request: Request): Request {
  let kept: unknown;
  try {
    kept = type.fromPartial?.(request);
  } catch {
    refuseUnencodable(type, request);
  }
  compare(request, kept, "");
  return kept as Request;
}

export async function* checkEach<Request>(type: RequestType, requests: AsyncIterable<Request>): AsyncIterable<Request> {
  for await (const request of requests) yield checkRequest(type, request);
}

/** For a request that the encoder has thrown on: finds the value at fault, by encoding each on its own. */
export function refuseUnencodable(type: RequestType, request: unknown): never {
  function search(value: unknown, field: string, alone: (value: unknown) => unknown): void {
    try {
      type.encode(type.fromPartial?.(alone(value)));
      return;
    } catch {}
    const isContainer = Array.isArray(value) || kindOf(value) === "Object";
    for (const [key, inner] of isContainer ? Object.entries(value as object) : []) {
      const { $case } = value as { $case?: string };
      const wrap = (part: unknown) => alone(Array.isArray(value) ? [part] : { $case, [key]: part });
      search(inner, childField(field, value, key), wrap);
    }
    refuse(
      field || "request",
      `is of the wrong type or out of range: ${isContainer ? kindOf(value) : String(value).slice(0, 40)}`,
    );
  }
  search(request, "", (value) => value);
  refuse("request", "cannot be encoded");
}

const kindOf = (value: unknown) => Object.prototype.toString.call(value).slice(8, -1);

const isEmptyCase = ({ $case, value }: { $case?: unknown; value?: unknown }) => $case && (value ?? null) === null;

function compare(given: unknown, kept: unknown, field: string): void {
  if (given === undefined || given === null) return;
  if (kept === undefined && isEmptyCase(given)) refuse(`${field}.value`, "is missing");
  if (kept === undefined) refuse(field, "is not a known field or oneof case");
  if (typeof given === "string") checkText(given, field);
  if (typeof given !== "object" || given instanceof Uint8Array) return;
  if (given instanceof Date) {
    if (Number.isNaN(given.getTime())) refuse(field, "is an invalid Date");
  } else if (given === kept) {
    // fromPartial copies messages and maps, and passes JSON on as it is.
    if (Array.isArray(given) && STRUCT_FIELDS.test(field)) refuse(field, "must be an object, not a list");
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
  const kind = kindOf(value);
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
  throw invalidField(field, problem);
}
