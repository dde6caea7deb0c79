// The file holds the API's messages in protobuf's JSON form. The descriptors drive the conversion, so a new field of a
// message needs no code here.
import {
  type DescField,
  type DescMessage,
  fromBinary,
  fromJson,
  type JsonObject,
  ScalarType,
  toBinary,
  toJson,
} from "@bufbuild/protobuf";
import { quote } from "../../api/errors.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { isRecord } from "../../lib/json/is-record.js";
import { descriptors } from "../../transport/admission/descriptors.js";
import type { Codec } from "../shell/proto-json.js";
import { FileProblem, itemsOf, type Json, mapMembers, type Place } from "./json.js";

/** Returns the message that a field holds, unless it is one that JSON writes as a single value, such as a Duration. */
export const innerMessage = ({ message, fieldKind }: DescField): DescMessage | undefined =>
  fieldKind === "map" || message?.typeName.startsWith("google.protobuf.") ? undefined : message;

export const fieldNamed = (schema: DescMessage, key: string): DescField | undefined =>
  schema.fields.find(({ name, jsonName }) => key === name || key === jsonName);

export class MessageForm<Message> {
  readonly schema: DescMessage;

  constructor(
    name: string,
    private readonly codec: Codec<Message>,
  ) {
    this.schema = descriptors().getMessage(`plinth.v1.${name}`) as DescMessage;
  }

  /** Returns the message's fields in a fixed order, without those that are unset. */
  format(message: Message): Json {
    const json = toJson(this.schema, fromBinary(this.schema, this.codec.encode(message).finish()));
    return withSortedValues(this.schema, json as Json);
  }

  parse(json: unknown, place: Place): Message {
    check(this.schema, json, place);
    return this.codec.decode(toBinary(this.schema, fromJson(this.schema, json as JsonObject)));
  }
}

/** The keys of a Struct or a map arrive in any order. */
function withSortedValues(schema: DescMessage, json: Json): Json {
  return mapMembers(json, (value, key) => {
    const inner = innerMessage(fieldNamed(schema, key) as DescField);
    if (!inner) return JSON.parse(canonicalJson(value));
    const sorted = (item: unknown) => withSortedValues(inner, item as Json);
    return Array.isArray(value) ? value.map(sorted) : sorted(value);
  });
}

/** Finds the place of what `fromJson` would refuse. */
function check(schema: DescMessage, json: unknown, place: Place): void {
  if (!isRecord(json)) throw new FileProblem(place, `a ${schema.name} must be an object, not ${quote(json)}`);
  const seen = new Map<unknown, string>();
  for (const [key, value] of Object.entries(json)) {
    const here = [...place, key];
    const field = fieldNamed(schema, key);
    if (!field) {
      const known = schema.fields.map(({ jsonName }) => jsonName).filter((name) => name !== "etag");
      throw new FileProblem(here, `${quote(key)} is not a key of a ${schema.name}, which has ${known.join(", ")}`);
    }
    const other = seen.get(field.oneof ?? field);
    if (other) throw new FileProblem(here, `${quote(key)} cannot be given together with ${quote(other)}`);
    seen.set(field.oneof ?? field, key);
    const inner = value === null ? undefined : innerMessage(field);
    if (inner && field.fieldKind === "message") check(inner, value, here);
    else if (inner && Array.isArray(value)) for (const [at, item] of value.entries()) check(inner, item, [...here, at]);
    else if (!isValid(schema, field, value))
      throw new FileProblem(here, `${key} must be ${expected(field)}, not ${quote(value)}`);
  }
}

function isValid(schema: DescMessage, field: DescField, value: unknown): boolean {
  // Protobuf takes any number for an enum, also one that has no meaning.
  if (field.enum && [value, ...itemsOf(value)].some((item) => typeof item === "number")) return false;
  try {
    fromJson(schema, { [field.jsonName]: value } as JsonObject);
    return true;
  } catch {
    return false;
  }
}

function expected(field: DescField): string {
  const choices = field.enum?.values.map(({ name }) => name).filter((name) => !name.endsWith("_UNSPECIFIED"));
  if (field.fieldKind === "list") return choices ? `a list of ${choices.join(", ")}` : "a list of valid values";
  if (choices) return `one of ${choices.join(", ")}`;
  if (field.message?.name === "Duration") return 'seconds as text, such as "900s"';
  const scalars: Record<number, string> = {
    [ScalarType.STRING]: "text",
    [ScalarType.BOOL]: "true or false",
    [ScalarType.DOUBLE]: "a number",
    [ScalarType.UINT32]: "a whole number from 0",
  };
  return scalars[field.scalar ?? 0] ?? "a valid value";
}
