// Describes messages as JSON Schema, by the proto3 JSON mapping. The schemas give the canonical form, which responses
// use. Requests may also use the other spellings that the mapping allows.
import { type DescEnum, type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { type CommentOf, inline, paragraphs } from "./comments.js";

export type Schema = Record<string, unknown>;

const INT32 = { type: "integer", format: "int32" };
const UINT32 = { type: "integer", format: "int64", minimum: 0, maximum: 2 ** 32 - 1 };
// A response gives a 64-bit integer as a string, and a request may also give a number.
const INT64 = { type: ["string", "integer"], format: "int64", pattern: "^-?[0-9]+$" };
const UINT64 = { type: ["string", "integer"], format: "uint64", pattern: "^[0-9]+$", minimum: 0 };

const SCALARS: Record<ScalarType, Schema> = {
  [ScalarType.STRING]: { type: "string" },
  [ScalarType.BOOL]: { type: "boolean" },
  [ScalarType.BYTES]: { type: "string", format: "byte", contentEncoding: "base64" },
  [ScalarType.DOUBLE]: { type: "number", format: "double" },
  [ScalarType.FLOAT]: { type: "number", format: "float" },
  [ScalarType.INT32]: INT32,
  [ScalarType.SINT32]: INT32,
  [ScalarType.SFIXED32]: INT32,
  [ScalarType.UINT32]: UINT32,
  [ScalarType.FIXED32]: UINT32,
  [ScalarType.INT64]: INT64,
  [ScalarType.SINT64]: INT64,
  [ScalarType.SFIXED64]: INT64,
  [ScalarType.UINT64]: UINT64,
  [ScalarType.FIXED64]: UINT64,
};

const WELL_KNOWN: Record<string, Schema> = {
  "google.protobuf.Timestamp": { type: "string", format: "date-time", examples: ["2040-05-01T09:00:00Z"] },
  "google.protobuf.Duration": { type: "string", pattern: "^-?[0-9]+(\\.[0-9]{1,9})?s$", examples: ["90s"] },
  "google.protobuf.Struct": { type: "object", additionalProperties: true },
  "google.protobuf.Value": {},
};

export const reference = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });

/** Joins paragraphs of Markdown, and returns undefined if all are empty. */
export const description = (...parts: (string | false | undefined)[]): string | undefined =>
  parts.filter(Boolean).join("\n\n") || undefined;

/** Collects the schema of each type that is referred to, and of the types that it uses. */
export class Schemas {
  readonly byName: Record<string, Schema> = {};

  constructor(private readonly commentOf: CommentOf) {}

  referTo(type: DescMessage | DescEnum): Schema {
    if (!type.typeName.startsWith("plinth.")) {
      const schema = WELL_KNOWN[type.typeName];
      if (!schema) throw new Error(`${type.typeName} has no JSON schema`);
      return schema;
    }
    const name = type.typeName.replace("plinth.v1.", "");
    if (!this.byName[name]) {
      // The name is taken first, as a message can hold itself.
      this.byName[name] = {};
      this.byName[name] = type.kind === "enum" ? this.ofEnum(type) : this.ofMessage(type);
    }
    return reference(name);
  }

  private ofEnum(type: DescEnum): Schema {
    const meanings = type.values.flatMap((value) => {
      const comment = this.commentOf(value);
      return comment ? `- \`${value.name}\`: ${inline(comment)}` : [];
    });
    return {
      description: description(...paragraphs(this.commentOf(type)), meanings.join("\n")),
      type: "string",
      enum: type.values.map(({ name }) => name),
    };
  }

  private ofMessage(type: DescMessage): Schema {
    const choices = type.oneofs.map((oneof) => {
      const names = oneof.fields.map(({ jsonName }) => `\`${jsonName}\``);
      return `At most one of ${names.join(", ")} is set. ${inline(this.commentOf(oneof))}`.trim();
    });
    const properties = type.fields.map((field) => [
      field.jsonName,
      { description: description(...paragraphs(this.commentOf(field))), ...this.ofField(field) },
    ]);
    return {
      description: description(...paragraphs(this.commentOf(type)), ...choices),
      type: "object",
      properties: Object.fromEntries(properties),
      additionalProperties: false,
      ...oneofConstraints(type),
    };
  }

  private ofField(field: DescField): Schema {
    const value = field.scalar === undefined ? this.referTo(field.message ?? field.enum) : SCALARS[field.scalar];
    if (field.fieldKind === "list") return { type: "array", items: value };
    if (field.fieldKind === "map") return { type: "object", additionalProperties: value };
    return value;
  }
}

/** Lets each oneof have one member at most. It avoids `oneOf`, from which code generators make unwieldy unions. */
function oneofConstraints({ oneofs, fields }: DescMessage): Schema {
  if (!oneofs.length) return {};
  if (oneofs[0]?.fields.length === fields.length) return { maxProperties: 1 };
  const exclusions = oneofs.flatMap(({ fields: members }) =>
    members.slice(0, -1).map(({ jsonName }, at) => {
      const later = members.slice(at + 1).map((other) => [other.jsonName, false]);
      return [jsonName, { properties: Object.fromEntries(later) }];
    }),
  );
  return { dependentSchemas: Object.fromEntries(exclusions) };
}
