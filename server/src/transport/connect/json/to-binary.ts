// Writes a parsed proto3 JSON request in the binary form, and refuses by its path whatever does not fit the descriptor.
// Admission then checks the bytes as it checks any others.
import { type DescEnum, type DescField, type DescMessage, fromJson, ScalarType, toBinary } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit, type Limits, limitExceeded } from "../../../api/limits.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { fieldPath, MAX_NESTING, wireTypeOf } from "../../admission/request-check.js";

const { LengthDelimited, Varint, Bit64 } = WireType;
const NUMBER = /^-?\d{1,30}(\.\d{1,30})?(e[+-]?\d{1,3})?$/i;
const INTEGER_RANGES: Partial<Record<ScalarType, [number, number]>> = {
  [ScalarType.INT32]: [-(2 ** 31), 2 ** 31 - 1],
  [ScalarType.UINT32]: [0, 2 ** 32 - 1],
  [ScalarType.INT64]: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  [ScalarType.UINT64]: [0, Number.MAX_SAFE_INTEGER],
};

/** The library alone would take 31 February for a day in March, and would ignore what follows a duration's "s". */
const TIMES: Record<string, { form: string; isExact(text: string): boolean } | undefined> = {
  "google.protobuf.Timestamp": {
    form: 'a time such as "2030-01-31T12:00:00Z"',
    isExact: (text) => new Date(text.slice(0, 10)).getUTCDate() === Number(text.slice(8, 10)),
  },
  "google.protobuf.Duration": { form: 'a number of seconds such as "1.5s"', isExact: (text) => /^[^s]*s$/.test(text) },
};

export function jsonToBinary(type: DescMessage, json: unknown, limits: Limits): Buffer {
  const writer = new BinaryWriter();
  new RequestWriter(writer, limits).message(type, json, 1);
  const bytes = writer.finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

class RequestWriter {
  private readonly path: (string | number)[] = [];

  constructor(
    private readonly writer: BinaryWriter,
    private readonly limits: Limits,
  ) {}

  message(type: DescMessage, json: unknown, nesting: number): void {
    if (type.typeName === "google.protobuf.Struct") this.struct(json, 1);
    else if (type.typeName === "google.protobuf.ListValue") this.list(json, 1);
    else if (type.typeName === "google.protobuf.Value") this.anyValue(json, 0);
    else if (nesting > MAX_NESTING) throw limitExceeded("message_depth", MAX_NESTING, nesting, "the request's nesting");
    else if (TIMES[type.typeName]) this.time(type, json);
    else this.fields(type, json, nesting);
  }

  private fields(type: DescMessage, json: unknown, nesting: number): void {
    const seen: DescField[] = [];
    for (const [key, value] of Object.entries(this.object(json))) {
      const field = type.fields.find(({ name, jsonName }) => key === jsonName || key === name);
      this.path.push(field?.name ?? key);
      if (!field) this.refuse(`is not a field of ${type.typeName}, which has ${namesOf(type)}`);
      if (seen.includes(field)) this.refuse("is given twice");
      seen.push(field);
      // A null stands for a field that is left out, unless the field holds any JSON value.
      if (value !== null || (field.fieldKind === "message" && field.message.typeName === "google.protobuf.Value"))
        this.field(field, value, nesting);
      this.path.pop();
    }
  }

  private field(field: DescField, json: unknown, nesting: number): void {
    if (field.fieldKind === "list") this.items(json, (item) => this.value(field, field.number, item, nesting));
    else if (field.fieldKind === "map") this.entries(field.number, json, (item) => this.value(field, 2, item, nesting));
    else this.value(field, field.number, json, nesting);
  }

  private value(field: DescField, number: number, json: unknown, nesting: number): void {
    const writer = this.writer.tag(number, wireTypeOf(field));
    if (field.message) {
      writer.fork();
      this.message(field.message, json, nesting + 1);
      writer.join();
    } else if (field.enum) writer.int32(this.enumNumber(field.enum, json));
    else if (field.scalar === ScalarType.STRING) writer.string(this.text(json));
    else if (field.scalar === ScalarType.BYTES) writer.bytes(this.bytes(json));
    else if (field.scalar === ScalarType.BOOL)
      writer.bool(typeof json === "boolean" ? json : this.mustBe("true or false", json));
    else this.number(field.scalar, json);
  }

  /** A number may be given as text, as JSON writes every 64-bit integer. */
  private number(scalar: ScalarType, json: unknown): void {
    const number = typeof json === "string" && NUMBER.test(json) ? Number(json) : json;
    const range = INTEGER_RANGES[scalar];
    if (typeof number !== "number") this.mustBe(range ? "a whole number" : "a finite number", json);
    if (range && !(Number.isInteger(number) && number >= range[0] && number <= range[1]))
      this.mustBe(`a whole number from ${range[0]} to ${range[1]}`, json);
    if (range) this.writer.int64(number);
    else if (scalar === ScalarType.FLOAT) this.writer.float(Math.fround(number));
    else this.writer.double(number);
  }

  private enumNumber({ values }: DescEnum, json: unknown): number {
    const value = values.find(({ name, number }) => json === name || json === number);
    return value?.number ?? this.mustBe(`one of ${values.map(({ name }) => name).join(", ")}`, json);
  }

  private text(json: unknown): string {
    if (typeof json !== "string") this.mustBe("a string", json);
    if (!json.isWellFormed()) this.refuse("holds half of a surrogate pair");
    return json;
  }

  /** Either alphabet is taken, with or without padding and line breaks. `Buffer` would skip any other character. */
  private bytes(json: unknown): Buffer {
    const digits = typeof json === "string" ? json.replace(/\r?\n/g, "").replace(/==?$/, "") : undefined;
    if (digits === undefined || /[^\w+/-]/.test(digits) || digits.length % 4 === 1) this.mustBe("base64 text", json);
    return Buffer.from(digits, "base64");
  }

  private time(type: DescMessage, json: unknown): void {
    const { form, isExact } = TIMES[type.typeName] as NonNullable<(typeof TIMES)[string]>;
    if (typeof json !== "string" || !isExact(json)) this.mustBe(form, json);
    try {
      this.writer.raw(toBinary(type, fromJson(type, json)));
    } catch {
      this.mustBe(form, json);
    }
  }

  private struct(json: unknown, depth: number): void {
    this.checkDepth(depth);
    this.entries(1, json, (item) => this.nestedValue(2, item, depth));
  }

  private list(json: unknown, depth: number): void {
    this.checkDepth(depth);
    this.items(json, (item) => this.nestedValue(1, item, depth));
  }

  private nestedValue(number: number, json: unknown, depth: number): void {
    this.writer.tag(number, LengthDelimited).fork();
    this.anyValue(json, depth);
    this.writer.join();
  }

  /** The numbers are those of the fields of google.protobuf.Value. */
  private anyValue(json: unknown, depth: number): void {
    const { writer } = this;
    if (json === null) writer.tag(1, Varint).int32(0);
    else if (typeof json === "number") writer.tag(2, Bit64).double(json);
    else if (typeof json === "string") writer.tag(3, LengthDelimited).string(this.text(json));
    else if (typeof json === "boolean") writer.tag(4, Varint).bool(json);
    else {
      writer.tag(Array.isArray(json) ? 6 : 5, LengthDelimited).fork();
      if (Array.isArray(json)) this.list(json, depth + 1);
      else this.struct(json, depth + 1);
      writer.join();
    }
  }

  private items(json: unknown, write: (item: unknown) => void): void {
    if (!Array.isArray(json)) this.mustBe("an array", json);
    for (let index = 0; index < json.length; index++) {
      this.path.push(index);
      write(json[index]);
      this.path.pop();
    }
  }

  /** Every map in the API has text keys. */
  private entries(number: number, json: unknown, write: (item: unknown) => void): void {
    const object = this.object(json);
    for (const key of Object.keys(object)) {
      if (!key.isWellFormed()) this.refuse("has a key that holds half of a surrogate pair");
      this.path.push(key);
      this.writer.tag(number, LengthDelimited).fork().tag(1, LengthDelimited).string(key);
      write(object[key]);
      this.writer.join();
      this.path.pop();
    }
  }

  private object(json: unknown): Record<string, unknown> {
    return isRecord(json) ? json : this.mustBe("an object", json);
  }

  private checkDepth(depth: number): void {
    if (depth > this.limits.json_depth)
      checkLimit(this.limits, "json_depth", depth, `the depth of ${fieldPath(this.path)}`);
  }

  private mustBe(form: string, json: unknown): never {
    const given = Array.isArray(json) ? "an array" : isRecord(json) ? "an object" : quote(json);
    this.refuse(`must be ${form}, not ${given}`);
  }

  private refuse(problem: string): never {
    throw invalidField(fieldPath(this.path), problem);
  }
}

const namesOf = ({ fields }: DescMessage) => fields.map(({ jsonName }) => jsonName).join(", ") || "none";
