import { invalidField } from "./error.js";
import { OneofConflict } from "./message.js";

export interface RequestType {
  fromPartial?(request: unknown): unknown;
  encode(message: unknown): unknown;
}

/** These fields of the API hold a JSON object. The encoder would turn a list there into an object. */
const STRUCT_FIELDS = /(^|\.)(config|fields|params|data)$/;
/** The elements of these lists name fields. The encoder would turn an object there into "[object Object]". */
const FIELD_NAMES = /(^|\.)(orderBy|fields|expand|removeFields)\[\d+\]$/;

/**
 * Refuses what the generated encoder would silently drop or change: a misspelt field or oneof
 * case, two members of one oneof, a key named `__proto__`, half a surrogate pair, and a Date, Map or the like inside JSON.
 * Returns the request with its defaults filled in.
 */
export function checkRequest<Request>(type: RequestType, request: Request): Request {
  let normalized: unknown;
  try {
    normalized = type.fromPartial?.(request);
  } catch {
    refuseUnencodable(type, request);
  }
  compare(request, normalized, "");
  return normalized as Request;
}

/** Finds the value that made the encoder throw, by encoding each value on its own, and names it in an error. */
export function refuseUnencodable(type: RequestType, request: unknown): never {
  function search(value: unknown, field: string, wrapInRequest: (value: unknown) => unknown): void {
    let failure: unknown;
    try {
      type.encode(type.fromPartial?.(wrapInRequest(value)));
      return;
    } catch (error) {
      failure = error;
    }
    const isContainer = Array.isArray(value) || typeOf(value) === "Object";
    for (const [key, inner] of isContainer ? Object.entries(value as object) : []) {
      const { $case } = value as { $case?: string };
      const wrap = (part: unknown) => wrapInRequest(Array.isArray(value) ? [part] : { $case, [key]: part });
      search(inner, childField(field, value, key), wrap);
    }
    if (failure instanceof OneofConflict) refuse(childField(field, value, failure.member), failure.problem);
    refuse(
      field || "request",
      `is of the wrong type or out of range: ${isContainer ? typeOf(value) : String(value).slice(0, 40)}`,
    );
  }
  search(request, "", (value) => value);
  refuse("request", "cannot be encoded");
}

const typeOf = (value: unknown) => Object.prototype.toString.call(value).slice(8, -1);

const isEmptyCase = ({ $case, value }: { $case?: unknown; value?: unknown }) => $case && (value ?? null) === null;

function compare(original: unknown, normalized: unknown, field: string): void {
  if (original === undefined || original === null) return;
  if (normalized === undefined && isEmptyCase(original)) refuse(`${field}.value`, "is missing");
  if (normalized === undefined) refuse(field, "is not a known field or oneof case");
  // The encoder converts the values of a map of numbers, so that "" would become 0 and true would become 1.
  if (typeof normalized === "number" && typeof original !== "number")
    refuse(field, `must be a number, not a ${typeOf(original)}`);
  if (typeof original === "string") checkText(original, field);
  if (typeOf(normalized) === "Object" && (typeof original !== "object" || original instanceof Uint8Array))
    refuse(field || "request", `must be an object of fields, not a ${typeOf(original)}`);
  if (typeof original !== "object" || original instanceof Uint8Array) return;
  if (original instanceof Date) {
    if (Number.isNaN(original.getTime())) refuse(field, "is an invalid Date");
  } else if (original === normalized) {
    // fromPartial copies messages and maps, and passes JSON on as it is.
    if (FIELD_NAMES.test(field)) refuse(field, 'must be a field\'s name, such as "price" or, to sort down, "-price"');
    if (Array.isArray(original) && STRUCT_FIELDS.test(field)) refuse(field, "must be an object, not a list");
    checkJson(original, field);
  } else {
    for (const [key, value] of Object.entries(original)) {
      const inner = childField(field, original, key);
      compare(value, fieldOf(normalized as object, key), inner);
    }
  }
}

/** Returns a field of a whole message, or the value of the oneof whose member has that name. */
const fieldOf = (message: object, name: string): unknown =>
  Object.hasOwn(message, name)
    ? (message as Record<string, unknown>)[name]
    : Object.values(message).find((oneof) => oneof?.$case === name)?.value;

function checkJson(value: unknown, field: string): void {
  if (typeof value === "string") checkText(value, field);
  if (value === null || ["string", "number", "boolean", "undefined"].includes(typeof value)) return;
  const type = typeOf(value);
  if (type !== "Object" && type !== "Array") refuse(field, `is a ${type}, which JSON cannot hold; convert it first`);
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
