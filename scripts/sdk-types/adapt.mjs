// Adapts what ts-proto writes for one of Plinth's proto files to the SDK's conventions, which sdk/src/message.ts has.

/** Returns the code of a file, given the descriptors of its messages. */
export function adapt(generated, messages, isAlwaysSet) {
  const oneofs = messages.flatMap((message) => message.oneofs);
  const imports = oneofs.length ? "{ type DeepPartial, foldOneof }" : "type { DeepPartial }";
  let code = replaced(generated, /^type Builtin = .*\n\ntype DeepPartial<T> = (.+\n)+\n/m, "");
  code = replaced(
    code,
    /^import .*"@bufbuild\/protobuf\/wire";\n/m,
    `$&import ${imports} from "../../../message.js";\n`,
  );
  const alwaysSet = messages.flatMap(({ fields }) => fields.filter(isAlwaysSet));
  return alwaysSet.reduce(typeAsPresent, oneofs.reduce(acceptMembers, code));
}

/** Makes `fromPartial`, and so every request, accept the members of a oneof directly. */
function acceptMembers(code, { parent, localName, fields }) {
  const members = fields.map((field) => `"${field.localName}"`).join(", ");
  const start = new RegExp(`^ {2}fromPartial\\(\\s*object: DeepPartial<${parent.name}>,?\\s*\\): \\w+ \\{\\n`, "m");
  return replaced(code, start, `$&    object = foldOneof(object, "${localName}", [${members}]);\n`);
}

/** Takes `undefined` out of a field's type. A message that is still being built lacks the field, hence the assertions. */
function typeAsPresent(code, field) {
  const { parent, localName, fieldKind, oneof } = field;
  if (fieldKind !== "message" || oneof) throw new Error(`${field} cannot be always_set: only a single message can.`);
  const { name } = parent;
  const places = [
    [`(^export interface ${name} \\{\\n[^]*?^ {2}${localName}:[^;]*?)\\s*\\| undefined;`, "$1;"],
    [`(^function createBase${name}\\(\\)[^]*?\\b${localName}: undefined)`, "$1!"],
    [`(object: DeepPartial<${name}>,?\\s*\\): ${name} \\{[^]*?message\\.${localName} =[^;]*undefined);`, "$1!;"],
  ];
  return places.reduce((text, [pattern, result]) => replaced(text, new RegExp(pattern, "m"), result), code);
}

function replaced(code, pattern, replacement) {
  if (!pattern.test(code)) throw new Error(`ts-proto no longer writes ${pattern}: review scripts/sdk-types/adapt.mjs.`);
  return code.replace(pattern, replacement);
}
