// Writes plinth/types.py: a Literal for each enum, a dataclass for each message that a response can hold, and a
// TypedDict for each message that a request can hold.
import { ScalarType } from "@bufbuild/protobuf";

export const HEADER = "# Generated from proto/ by `npm run generate`. Do not edit.";

const SCALARS = {
  [ScalarType.STRING]: "str",
  [ScalarType.BYTES]: "bytes",
  [ScalarType.BOOL]: "bool",
  [ScalarType.DOUBLE]: "float",
  [ScalarType.FLOAT]: "float",
};

const WELL_KNOWN = {
  "google.protobuf.Timestamp": { read: "dt.datetime", sent: "dt.datetime" },
  "google.protobuf.Duration": { read: "dt.timedelta", sent: "dt.timedelta" },
  "google.protobuf.Value": { read: "t.Any", sent: "t.Any" },
  "google.protobuf.Struct": { read: "dict[str, t.Any]", sent: "t.Mapping[str, t.Any]" },
};

/** Returns the lines of a docstring, or none for an empty comment. */
export function docstring(comment, indent) {
  const text = comment.replaceAll("\\", "\\\\").replace(/"(?=""|$)/g, '\\"');
  return comment ? [`"""${text}"""`.replace(/^(?=.)/gm, indent)] : [];
}

/** Returns these messages, and all of Plinth's that they can hold. */
function withNested(messages) {
  const found = new Set(messages);
  for (const { fields } of found)
    for (const { message } of fields) if (message && !WELL_KNOWN[message.typeName]) found.add(message);
  return found;
}

/** Names the Python types of messages and fields. `prefix` leads to the module plinth.types. */
export function annotations(api, prefix = "") {
  const methods = api.services.flatMap((service) => service.methods);
  const read = withNested(methods.map(({ output }) => output));
  const sent = withNested(methods.map(({ input }) => input));
  const sentMessage = (message) =>
    `${prefix}${message.name}Dict${read.has(message) ? ` | ${prefix}${message.name}` : ""}`;

  function element({ message, enum: enumType, scalar }, way) {
    if (enumType) return prefix + enumType.name;
    if (!message) return SCALARS[scalar] ?? "int";
    return WELL_KNOWN[message.typeName]?.[way] ?? (way === "sent" ? sentMessage(message) : prefix + message.name);
  }

  return {
    read,
    sent,
    sentMessage,
    sentField(field) {
      const type = element(field, "sent");
      return `${{ list: `t.Sequence[${type}]`, map: `t.Mapping[str, ${type}]` }[field.fieldKind] ?? type} | None`;
    },
    readField(field) {
      const type = element(field, "read");
      const canBeUnset =
        field.fieldKind === "message" ? !api.isAlwaysSet(field) : field.oneof || field.proto.proto3Optional;
      const single = canBeUnset ? `${type} | None` : type;
      // A field that is named `list` would hide the built-in type from the rest of its class.
      return { list: `builtins.list[${type}]`, map: `dict[str, ${type}]` }[field.fieldKind] ?? single;
    },
  };
}

export function typesModule(api) {
  const { read, sent, readField, sentField } = annotations(api);

  function classOf(head, message, typeOf) {
    const fields = message.fields.flatMap((field) => [
      `    ${field.name}: ${typeOf(field)}`,
      ...docstring(api.commentOf(field), "    "),
    ]);
    const body = [...docstring(api.commentOf(message), "    "), ...fields];
    return [head, ...(body.length ? body : ["    pass"])].join("\n");
  }

  const declarations = api.types.flatMap((type) => {
    if (type.kind === "enum")
      return `${type.name} = t.Literal[\n${type.values.map(({ name }) => `    "${name}",\n`).join("")}]`;
    return [
      ...(read.has(type) ? [classOf(`@dataclass(kw_only=True)\nclass ${type.name}:`, type, readField)] : []),
      ...(sent.has(type) ? [classOf(`class ${type.name}Dict(t.TypedDict, total=False):`, type, sentField)] : []),
    ];
  });
  return `${HEADER}
"""The API's types. A response holds dataclasses, and a request takes those or dicts."""

from __future__ import annotations

import builtins
import datetime as dt
import typing as t
from dataclasses import dataclass

${declarations.join("\n\n\n")}
`;
}
