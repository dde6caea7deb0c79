// Renders messages and enums as tables.
import { ScalarType } from "@bufbuild/protobuf";
import { blocks, code, inline, paragraphs, table } from "./markdown.mjs";

const WELL_KNOWN_TYPES = "https://protobuf.dev/reference/protobuf/google.protobuf/";

export const typeSection = (api, type) => blocks(`### ${type.name}`, typeBody(api, type));

export function typeBody(api, type, fieldsHead = "Field") {
  const comment = paragraphs(api.commentOf(type));
  if (type.kind === "enum") {
    const rows = type.values.map((value) => [code(value.name), String(value.number), inline(api.commentOf(value))]);
    return blocks(comment, table(["Value", "Number", "Notes"], rows));
  }
  if (!type.fields.length) return blocks(comment, `${fieldsHead}s: none.`);
  const rows = type.fields.map((field) => [code(field.name), typeOf(api, field), inline(api.commentOf(field))]);
  const oneofs = type.oneofs.map((oneof) => {
    const members = oneof.fields.map(({ name }) => code(name)).join(", ");
    return `Oneof ${code(oneof.name)}: ${members}. ${inline(api.commentOf(oneof))}`.trim();
  });
  return blocks(comment, table([fieldsHead, "Type", "Notes"], rows), oneofs);
}

function typeOf(api, field) {
  const named = field.message ?? field.enum;
  const value = named ? link(api, named, field.parent) : scalarName(field.scalar);
  if (field.fieldKind === "map") return `map of ${scalarName(field.mapKey)} to ${value}`;
  if (field.fieldKind === "list") return `repeated ${value}`;
  if (api.isAlwaysSet(field)) return `${value}, always set`;
  return field.proto.proto3Optional ? `optional ${value}` : value;
}

const scalarName = (scalar) => ScalarType[scalar].toLowerCase();

/** A request or a response is shown under its call. */
function link(api, type, from) {
  const anchor = (api.methodOf(type) ?? type).name.toLowerCase();
  if (type.typeName.startsWith("google.protobuf.")) return `[${type.name}](${WELL_KNOWN_TYPES}#${anchor})`;
  const page = api.pageOf(type);
  return `[${type.name}](${page === api.pageOf(from) ? "" : page}#${anchor})`;
}
