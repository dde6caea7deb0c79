// Walks a parsed request by its descriptor, to refuse by its path what the converter would refuse without one, or would
// change: unknown fields, nesting beyond the limits, half of a surrogate pair, and a date that does not exist.
import { type DescField, type DescMessage, fromJson, type JsonValue, ScalarType } from "@bufbuild/protobuf";
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit, type Limits, limitExceeded } from "../../../api/limits.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { fieldPath, MAX_NESTING } from "../../admission/request-check.js";

/** The messages that JSON writes in a form of their own, with the words for it. */
const SPECIAL_FORMS: Record<string, string | undefined> = {
  "google.protobuf.Struct": "a JSON object",
  "google.protobuf.ListValue": "an array",
  "google.protobuf.Value": "a JSON value",
  "google.protobuf.Timestamp": 'a time such as "2030-01-31T12:00:00Z"',
  "google.protobuf.Duration": 'a number of seconds such as "1.5s"',
};
const SCALAR_FORMS: Partial<Record<ScalarType, string>> = {
  [ScalarType.STRING]: "a string",
  [ScalarType.BYTES]: "a string of base64",
  [ScalarType.BOOL]: "true or false",
  [ScalarType.DOUBLE]: "a number",
  [ScalarType.FLOAT]: "a number",
};

/** The converter's own limit on nesting is never reached, as ours are checked first. */
export const CONVERTER_OPTIONS = { recursionLimit: 1000 };

/** With `triesValues`, each value is also converted alone, which finds the one that the converter has refused. */
export function checkJson(type: DescMessage, json: JsonValue, limits: Limits, triesValues = false): void {
  new JsonWalker(limits, triesValues).message(type, json, 1);
}

class JsonWalker {
  private readonly path: (string | number)[] = [];

  constructor(
    private readonly limits: Limits,
    private readonly triesValues: boolean,
  ) {}

  message(type: DescMessage, json: JsonValue, nesting: number): void {
    if (nesting > MAX_NESTING) throw limitExceeded("message_depth", MAX_NESTING, nesting, "the request's nesting");
    if (!isRecord(json)) this.mustBe("a JSON object", json);
    const seen = new Set<unknown>();
    for (const [key, value] of Object.entries(json) as [string, JsonValue][]) {
      const field = type.fields.find(({ name, jsonName }) => key === jsonName || key === name);
      this.path.push(field?.name ?? key);
      if (!field) this.refuse(`is not a field of ${type.typeName}, which has ${namesOf(type)}`);
      if (seen.has(field)) this.refuse("is given twice");
      seen.add(field);
      // A null stands for a field that is left out, unless the field holds any JSON value.
      if (value !== null || field.message?.typeName === "google.protobuf.Value") {
        if (seen.has(field.oneof)) this.refuse(`is a second member of the oneof ${field.oneof?.name}`);
        if (field.oneof) seen.add(field.oneof);
        this.field(field, value, nesting);
      }
      this.path.pop();
    }
  }

  private field(field: DescField, json: JsonValue, nesting: number): void {
    if (field.fieldKind !== "list" && field.fieldKind !== "map") return this.value(field, json, nesting);
    if (json === null) return;
    if (field.fieldKind === "list" && !Array.isArray(json)) this.mustBe("an array", json);
    if (field.fieldKind === "map" && !isRecord(json)) this.mustBe("a JSON object", json);
    this.each(json as object, (item) => this.value(field, item, nesting));
  }

  private value(field: DescField, json: JsonValue, nesting: number): void {
    const { message } = field;
    if (message && !SPECIAL_FORMS[message.typeName]) return this.message(message, json, nesting + 1);
    this.anyJson(json, 1);
    if (isMisread(message?.name, json) || (this.triesValues && !converts(field, json))) this.mustBe(formOf(field), json);
  }

  private anyJson(json: JsonValue, depth: number): void {
    if (typeof json === "string" && !json.isWellFormed()) this.refuse("holds half of a surrogate pair");
    if (typeof json !== "object" || !json) return;
    if (depth > this.limits.json_depth)
      checkLimit(this.limits, "json_depth", depth, `the depth of ${fieldPath(this.path)}`);
    this.each(json, (item) => this.anyJson(item, depth + 1));
  }

  private each(container: object, visit: (item: JsonValue) => void): void {
    for (const key of Array.isArray(container) ? container.keys() : Object.keys(container)) {
      if (typeof key === "string" && !key.isWellFormed()) this.refuse("has a key that holds half of a surrogate pair");
      this.path.push(key);
      visit((container as Record<string, JsonValue>)[key] as JsonValue);
      this.path.pop();
    }
  }

  private mustBe(form: string, json: JsonValue): never {
    const given = Array.isArray(json) ? "an array" : isRecord(json) ? "an object" : quote(json);
    this.refuse(`must be ${form}, not ${given}`);
  }

  private refuse(problem: string): never {
    throw invalidField(fieldPath(this.path), problem);
  }
}

const namesOf = ({ fields }: DescMessage) => fields.map(({ jsonName }) => jsonName).join(", ") || "none";

/** The converter would take 31 February for a day in March, and would ignore what follows a duration's "s". */
function isMisread(typeName: string | undefined, json: JsonValue): boolean {
  if (typeof json !== "string") return false;
  if (typeName === "Duration") return !/^[^s]*s$/.test(json);
  return typeName === "Timestamp" && new Date(json.slice(0, 10)).getUTCDate() !== Number(json.slice(8, 10));
}

function converts(field: DescField, json: JsonValue): boolean {
  const alone = field.fieldKind === "list" ? [json] : field.fieldKind === "map" ? { key: json } : json;
  try {
    fromJson(field.parent, { [field.name]: alone }, CONVERTER_OPTIONS);
    return true;
  } catch {
    return false;
  }
}

function formOf({ message, enum: choices, scalar }: DescField): string {
  if (message) return SPECIAL_FORMS[message.typeName] as string;
  if (choices) return `one of ${choices.values.map(({ name }) => name).join(", ")}`;
  return SCALAR_FORMS[scalar] ?? `a whole number that fits ${ScalarType[scalar].toLowerCase()}`;
}
