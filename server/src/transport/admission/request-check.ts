import { isUtf8 } from "node:buffer";
import { type DescField, type DescMessage, type DescOneof, ScalarType } from "@bufbuild/protobuf";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { invalidField, PlinthError } from "../../api/errors.js";
import { checkLimit, type Limits, limitExceeded } from "../../api/limits.js";

/**
 * This limit on nested messages does not count JSON. It guards the stack; the services have tighter limits of their
 * own.
 */
export const MAX_NESTING = 100;
const JSON_CONTAINERS = ["google.protobuf.Struct", "google.protobuf.ListValue"];
const JSON_VALUE = "google.protobuf.Value";
/** A Timestamp spans the years 1 to 9999, and a Duration 10,000 years in either direction. */
const TIME_RANGES: Record<string, { seconds: [number, number]; nanos: [number, number] } | undefined> = {
  "google.protobuf.Timestamp": { seconds: [-62_135_596_800, 253_402_300_799], nanos: [0, 999_999_999] },
  "google.protobuf.Duration": { seconds: [-315_576_000_000, 315_576_000_000], nanos: [-999_999_999, 999_999_999] },
};

/**
 * These fields may hold U+0000, as a visitor's stray %00 must not fail a page. If a template passes it on to be stored,
 * that request is checked too.
 */
const MAY_HOLD_NUL: Record<string, string[]> = {
  "plinth.v1.RenderPageRequest": ["query", "repeated_query", "cookies"],
};

/**
 * Walks a request's bytes before they are decoded, and refuses all that the decoder would silently drop
 * or change: unknown fields and enum values, two members of a oneof, NaN and infinities, text that is not
 * UTF-8 or holds U+0000, and the key `__proto__`.
 */
export function checkRequest(type: DescMessage, bytes: Buffer, limits: Limits): void {
  try {
    new RequestWalker(bytes, limits, MAY_HOLD_NUL[type.typeName] ?? []).message(type, bytes.length);
  } catch (error) {
    if (error instanceof PlinthError) throw error;
    throw new PlinthError("REQUEST_MALFORMED", `the request is not a well-formed ${type.typeName}`);
  }
}

class RequestWalker {
  private readonly reader: BinaryReader;
  /** The field names, list indexes and map keys, from the request down to the value being read. */
  private readonly path: (string | number | Buffer)[] = [];
  private nesting = 0;
  private jsonDepth = 0;
  private values = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly limits: Limits,
    private readonly mayHoldNul: unknown[],
  ) {
    this.reader = new BinaryReader(bytes);
  }

  message(type: DescMessage, end: number): void {
    const isJsonContainer = JSON_CONTAINERS.includes(type.typeName);
    const isJson = isJsonContainer || type.typeName === JSON_VALUE;
    if (isJsonContainer && ++this.jsonDepth > this.limits.json_depth) {
      checkLimit(this.limits, "json_depth", this.jsonDepth, `the depth of ${fieldPath(this.path)}`);
    }
    if (!isJson && ++this.nesting > MAX_NESTING) {
      throw limitExceeded("message_depth", MAX_NESTING, this.nesting, "the request's nesting");
    }
    if (type.typeName === JSON_VALUE && this.reader.pos === end) this.refuse("is a JSON value of no kind");

    const seen = new Map<DescField | DescOneof, number>();
    while (this.reader.pos < end) {
      const [number, wireType] = this.reader.tag();
      const field = type.fields.find((candidate) => candidate.number === number);
      if (!field) this.refuse(`has the field number ${number}, which this server's ${type.typeName} does not have`);
      const index = seen.get(field.oneof ?? field) ?? 0;
      // JSON's own messages do not show in paths, which read as the JSON does.
      if (!isJson) this.path.push(field.name);
      if (index > 0 && field.oneof) this.refuse(`is a second member of the oneof ${field.oneof.name}`);
      if (index > 0 && field.fieldKind === "message") this.refuse("is sent twice");
      seen.set(field.oneof ?? field, index + this.occurrence(field, wireType, index));
      if (!isJson) this.path.pop();
    }
    if (this.reader.pos !== end) throw new RangeError("a value overruns its message");
    if (isJsonContainer) this.jsonDepth--;
    if (!isJson) this.nesting--;
  }

  /** Reads what follows one tag, and returns how many values that was. */
  private occurrence(field: DescField, wireType: WireType, index: number): number {
    if (field.fieldKind === "map") {
      this.mapEntry(field, this.lengthDelimited(wireType));
      return 1;
    }
    if (field.fieldKind !== "list") {
      this.value(field, wireType);
      return 1;
    }
    const itemWireType = wireTypeOf(field);
    const packedEnd = wireType === itemWireType ? undefined : this.lengthDelimited(wireType);
    let count = 0;
    while (packedEnd === undefined ? count === 0 : this.reader.pos < packedEnd) {
      this.path.push(index + count++);
      this.value(field, itemWireType);
      this.path.pop();
    }
    if (packedEnd !== undefined && this.reader.pos !== packedEnd) throw new RangeError("a value overruns its list");
    return count;
  }

  /** Every map in the API has text keys. */
  private mapEntry(field: DescField, end: number): void {
    const at = this.path.push("") - 1;
    let hasValue = false;
    while (this.reader.pos < end) {
      const [number, wireType] = this.reader.tag();
      if (number === 1) {
        const key = this.text(wireType, "has a key that ");
        this.path[at] = key;
        if (key.length === 9 && key.toString() === "__proto__") this.refuse("has a reserved name");
      } else if (number === 2) {
        hasValue = true;
        this.value(field, wireType);
      } else throw new RangeError("a map entry has a third field");
    }
    if (this.reader.pos !== end) throw new RangeError("a value overruns its map entry");
    if (!hasValue && field.message) this.refuse("has no value");
    if (!hasValue) this.count();
    this.path.pop();
  }

  private value(field: DescField, wireType: WireType): void {
    if (field.parent.typeName !== JSON_VALUE) this.count();
    if (wireType !== wireTypeOf(field)) this.refuse("is sent as another type than the API gives it");
    if (field.message) this.message(field.message, this.lengthDelimited(wireType));
    else if (field.enum) {
      const number = this.reader.int32();
      if (!field.enum.value[number])
        this.refuse(`has a value (${number}) that this server's ${field.enum.name} does not have`);
    } else if (field.scalar === ScalarType.STRING) this.text(wireType);
    else if (field.scalar === ScalarType.BYTES || field.scalar === ScalarType.BOOL) this.reader.skip(wireType);
    else this.number(field);
  }

  private number(field: DescField): void {
    if (field.scalar === ScalarType.DOUBLE || field.scalar === ScalarType.FLOAT) {
      const value = field.scalar === ScalarType.DOUBLE ? this.reader.double() : this.reader.float();
      if (!Number.isFinite(value)) this.refuse(`must be a finite number, not ${value}`);
      return;
    }
    // Every integer in the API is a plain varint.
    const value = field.scalar === ScalarType.INT32 ? this.reader.int32() : Number(this.reader.int64());
    const [min, max] = TIME_RANGES[field.parent.typeName]?.[field.name === "seconds" ? "seconds" : "nanos"] ?? [
      field.scalar === ScalarType.UINT32 || field.scalar === ScalarType.UINT64 ? 0 : Number.MIN_SAFE_INTEGER,
      field.scalar === ScalarType.UINT32 ? 2 ** 32 - 1 : Number.MAX_SAFE_INTEGER,
    ];
    if (value < min || value > max) this.refuse(`must be from ${min} to ${max}, not ${value}`);
  }

  private text(wireType: WireType, subject = ""): Buffer {
    const end = this.lengthDelimited(wireType);
    const text = this.bytes.subarray(this.reader.pos, end);
    this.reader.pos = end;
    if (!isUtf8(text)) this.refuse(`${subject}is not UTF-8`);
    if (text.includes(0) && !this.mayHoldNul.includes(this.path[0]))
      this.refuse(`${subject}holds the character U+0000`);
    return text;
  }

  /** Reads a length, and returns where the value ends. */
  private lengthDelimited(wireType: WireType): number {
    const length = this.reader.uint32();
    const end = this.reader.pos + length;
    if (wireType !== WireType.LengthDelimited || end > this.reader.len) throw new RangeError("no such length");
    return end;
  }

  /** The cost of decoding grows with the number of values, so a few megabytes of tiny ones would stall the server. */
  private count(): void {
    checkLimit(this.limits, "message_values", ++this.values, "the number of values read from the request");
  }

  private refuse(problem: string): never {
    throw invalidField(fieldPath(this.path), problem);
  }
}

/** Writes field names, list indexes and map keys as a path, such as "steps[1].resize". */
export function fieldPath(path: (string | number | Buffer)[]): string {
  const parts = path.map((part) => (typeof part === "number" ? `[${part}]` : part.length ? `.${part}` : ""));
  return parts.join("").replace(/^\./, "") || "request";
}

export function wireTypeOf(field: DescField): WireType {
  if (field.message || field.scalar === ScalarType.STRING || field.scalar === ScalarType.BYTES) {
    return WireType.LengthDelimited;
  }
  if (field.scalar === ScalarType.DOUBLE) return WireType.Bit64;
  return field.scalar === ScalarType.FLOAT ? WireType.Bit32 : WireType.Varint;
}
