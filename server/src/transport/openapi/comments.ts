// Reads the protos' comments and converts them to Markdown, for the OpenAPI document and the API reference.
import type { AnyDesc, FileRegistry } from "@bufbuild/protobuf";

export type CommentOf = (declaration: AnyDesc) => string;

/** This table names the lists of declarations in each kind of descriptor, by their field numbers in descriptor.proto. */
const LISTS: Record<string, Record<number, string>> = {
  "google.protobuf.FileDescriptorProto": { 4: "messageType", 5: "enumType", 6: "service", 7: "extension" },
  "google.protobuf.DescriptorProto": { 2: "field", 3: "nestedType", 4: "enumType", 8: "oneofDecl" },
  "google.protobuf.EnumDescriptorProto": { 2: "value" },
  "google.protobuf.ServiceDescriptorProto": { 2: "method" },
};

type Declaration = { $typeName: string };

/** Reads the comments of a descriptor set that has its source information. A declaration without one gets "". */
export function readComments(registry: FileRegistry): CommentOf {
  const comments = new Map<Declaration, string>();
  for (const { proto } of registry.files) {
    for (const { path, leadingComments, trailingComments } of proto.sourceCodeInfo?.location ?? []) {
      const comment = (leadingComments + trailingComments).replace(/^ /gm, "").trim();
      const declaration = comment && declarationAt(proto, path);
      if (declaration) comments.set(declaration, comment);
    }
  }
  return ({ proto }) => comments.get(proto) ?? "";
}

/** A path alternates field numbers and list indexes. */
function declarationAt(
  parent: Declaration | undefined,
  [field, index = -1, ...rest]: number[],
): Declaration | undefined {
  if (!parent || field === undefined) return parent;
  const list: Declaration[] | undefined = Reflect.get(parent, LISTS[parent.$typeName]?.[field] ?? "");
  return declarationAt(list?.[index], rest);
}

/** Turns a comment into one line. Code spans are kept, and all other markup is escaped. */
export const inline = (comment: string): string =>
  comment
    .replace(/\s*\n\s*/g, " ")
    .replace(/`[^`]*`|[\\<>*[\]$~&]|\b_|_\b/g, (found) => (found.length > 1 ? found : `\\${found}`));

/** Splits a comment into paragraphs of Markdown. A paragraph with indented lines keeps its layout. */
export const paragraphs = (comment: string): string[] =>
  comment.split("\n\n").map((part) => (/^ /m.test(part) ? `\`\`\`text\n${part}\n\`\`\`` : inline(part)));
