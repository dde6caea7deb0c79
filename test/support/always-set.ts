// Every response that the SDK decodes in any test is checked for the fields that the protos mark as `always_set`. The
// compiler holds the handlers to them too, but it cannot see into a cast, or into a message that was read from storage.
import { readFileSync } from "node:fs";
import * as sdk from "plinth-sdk";
import { readApi } from "../../scripts/reference/api.mjs";

/** This gathers the marked fields that a response lacked. */
export const unsetFields = new Set<string>();

const api = readApi(readFileSync(new URL("../../server/dist/transport/rules.binpb", import.meta.url)));
const alwaysSet = new Set(api.types.flatMap(({ fields = [] }) => fields.filter(api.isAlwaysSet)));

function check(type, message) {
  for (const field of type.fields) {
    if (!field.message) continue;
    const { localName, oneof, fieldKind } = field;
    const chosen = oneof && message[oneof.localName];
    const value = chosen?.$case === localName ? chosen.value : message[localName];
    if (value === undefined && alwaysSet.has(field)) unsetFields.add(`${type.name}.${field.name}`);
    if (value === undefined || !field.message.typeName.startsWith("plinth.")) continue;
    for (const inner of fieldKind === "message" ? [value] : Object.values(value)) check(field.message, inner);
  }
}

const codecs = { ...sdk };
for (const { output } of api.services.flatMap(({ methods }) => methods)) {
  const codec = codecs[output.name];
  const { decode } = codec;
  codec.decode = (...input) => {
    const response = decode(...input);
    check(output, response);
    return response;
  };
}
