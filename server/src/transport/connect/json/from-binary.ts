// Writes a response as proto3 JSON, straight from the bytes that the server has encoded.
import { type DescField, type DescMessage, fromBinary, ScalarType, toJsonString } from "@bufbuild/protobuf";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { FeatureSet_FieldPresence } from "@bufbuild/protobuf/wkt";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { wireTypeOf } from "../../admission/request-check.js";

/** Fields that hold their default are written too, so that an empty list is there to loop over. */
export function binaryToJson(type: DescMessage, bytes: Uint8Array): string {
  return new ResponseReader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).message(type, bytes.length);
}

class ResponseReader {
  private readonly reader: BinaryReader;

  constructor(private readonly bytes: Buffer) {
    this.reader = new BinaryReader(bytes);
  }

  message(type: DescMessage, end: number): string {
    switch (type.typeName) {
      case "google.protobuf.Struct":
        return `{${this.occurrences(type, end).join()}}`;
      case "google.protobuf.ListValue":
        return `[${this.occurrences(type, end).join()}]`;
      case "google.protobuf.Value":
        return this.occurrences(type, end)[0] ?? "null";
      case "google.protobuf.Timestamp":
      case "google.protobuf.Duration":
        return toJsonString(type, fromBinary(type, this.bytes.subarray(this.advanceTo(end), end)));
    }
    const found = new Map<DescField, string[]>();
    this.readFields(type, end, (field) => getOrInsert(found, field, () => []));
    const members: string[] = [];
    for (const field of type.fields) {
      const json = fieldJson(field, found.get(field) ?? []);
      if (json) members.push(`"${field.jsonName}":${json}`);
    }
    return `{${members.join()}}`;
  }

  private occurrences(type: DescMessage, end: number): string[] {
    const all: string[] = [];
    this.readFields(type, end, () => all);
    return all;
  }

  /** Adds the JSON of each value, or of each map entry, to the list that `listOf` gives for its field. */
  private readFields(type: DescMessage, end: number, listOf: (field: DescField) => string[]): void {
    const { reader } = this;
    while (reader.pos < end) {
      const [number, wireType] = reader.tag();
      const field = type.fields.find((candidate) => candidate.number === number) as DescField;
      const list = listOf(field);
      if (field.fieldKind === "map") list.push(this.mapEntry(field));
      else if (wireType !== WireType.LengthDelimited || wireType === wireTypeOf(field)) list.push(this.value(field));
      else for (const packedEnd = this.end(); reader.pos < packedEnd; ) list.push(this.value(field));
    }
  }

  private mapEntry(field: DescField): string {
    let [key, value] = ['""', ""];
    for (const end = this.end(); this.reader.pos < end; ) {
      if (this.reader.tag()[0] === 1) key = JSON.stringify(this.slice("utf8"));
      else value = this.value(field);
    }
    return `${key}:${value || defaultOf(field)}`;
  }

  private value(field: DescField): string {
    const { reader } = this;
    if (field.message) return this.message(field.message, this.end());
    if (field.enum) {
      const number = reader.int32();
      if (field.enum.typeName === "google.protobuf.NullValue") return "null";
      return JSON.stringify(field.enum.value[number]?.name ?? number);
    }
    switch (field.scalar) {
      case ScalarType.STRING:
        return JSON.stringify(this.slice("utf8"));
      case ScalarType.BYTES:
        return `"${this.slice("base64")}"`;
      case ScalarType.BOOL:
        return String(reader.bool());
      case ScalarType.DOUBLE:
      case ScalarType.FLOAT: {
        const number = field.scalar === ScalarType.DOUBLE ? reader.double() : reader.float();
        return Number.isFinite(number) ? String(number) : `"${number}"`;
      }
      case ScalarType.INT32:
        return String(reader.int32());
      case ScalarType.UINT32:
        return String(reader.uint32());
      // Every integer in the API is a plain varint.
      default:
        return `"${reader.int64()}"`;
    }
  }

  private slice(encoding: "utf8" | "base64"): string {
    const end = this.end();
    return this.bytes.toString(encoding, this.advanceTo(end), end);
  }

  /** Reads a length, and returns where the value ends. */
  private end(): number {
    return this.reader.uint32() + this.reader.pos;
  }

  /** Returns the position before. */
  private advanceTo(end: number): number {
    const start = this.reader.pos;
    this.reader.pos = end;
    return start;
  }
}

function fieldJson(field: DescField, values: string[]): string | undefined {
  if (field.fieldKind === "list") return `[${values.join()}]`;
  if (field.fieldKind === "map") return `{${values.join()}}`;
  return values[0] ?? (field.presence === FeatureSet_FieldPresence.IMPLICIT ? defaultOf(field) : undefined);
}

function defaultOf({ message, enum: choices, scalar }: DescField): string {
  if (message) return message.typeName === "google.protobuf.Value" ? "null" : "{}";
  if (choices) return `"${choices.values[0]?.name}"`;
  if (scalar === ScalarType.STRING || scalar === ScalarType.BYTES) return '""';
  if (scalar === ScalarType.INT64 || scalar === ScalarType.UINT64) return '"0"';
  return scalar === ScalarType.BOOL ? "false" : "0";
}
