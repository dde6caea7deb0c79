// Turns a definition's fields into a TypeScript type. A type says only what the server enforces, so it is true of every
// stored object.
import type { FieldDefinition, FieldType } from "#sdk";
import { getOrInsert } from "../../lib/get-or-insert.js";
import type { Definition } from "../../services/object-store/offline.js";
import { printable } from "../shell/terminal.js";

export interface Direction {
  isWritten: boolean;
  referenceTo(collection: string): string;
}

/** A name in the tree of fields. It has no rules if it only leads to others, as "address" does in "address.city". */
interface Member {
  rules?: FieldDefinition;
  inside: Map<string, Member>;
  /** A required field has a name with dots that passes through this one, which must therefore be there. */
  leadsToRequired?: boolean;
  /** Such a field has a type and is no list, so this one can only be an object. */
  leadsToOneValue?: boolean;
  /** The server fills the member in when a write leaves it out. */
  isFilledIn?: boolean;
}

/** Every other type is a kind of text. */
const NOT_TEXT: Partial<Record<FieldType, string>> = {
  FIELD_TYPE_UNSPECIFIED: "unknown",
  FIELD_TYPE_INTEGER: "number",
  FIELD_TYPE_REAL: "number",
  FIELD_TYPE_BOOLEAN: "boolean",
};

export const literal = (value: unknown): string => printable(JSON.stringify(value));

/** Makes a doc comment that no text can end, or give a tag such as @deprecated. */
export function commentOf(texts: string[], indent: string): string {
  const lines = texts
    .flatMap((text) => (text ? text.split(/\r\n?|\n/) : []))
    .map((line) => printable(line).replaceAll("*/", "*\\/").replaceAll("@", "&#64;"));
  if (lines.length < 2) return lines.length ? `${indent}/** ${lines[0]} */\n` : "";
  return `${indent}/**\n${lines.map((line) => `${`${indent} * ${line}`.trimEnd()}\n`).join("")}${indent} */\n`;
}

/** Returns the paths that a collection's `dates` may name. The SDK's types cannot follow a quoted name. */
export const timesOf = ({ fields }: Definition): string[] =>
  [...fields.values()]
    .filter(({ rules, field }) => rules.type === "FIELD_TYPE_TIME" && !field.names.some((name) => /[.`]/.test(name)))
    .map(({ field }) => field.names.join("."));

export function typeOfFields(definition: Definition, direction: Direction): string {
  return new TypeWriter(definition.spec.strict, direction).object(treeOf(definition), "");
}

function treeOf({ fields, ownerName }: Definition): Member {
  const root: Member = { inside: new Map() };
  for (const { field, ownNames, rules } of fields.values()) {
    let member = root;
    for (const [depth, key] of field.names.entries()) {
      if (rules.required && depth > field.names.length - ownNames.length) {
        member.leadsToRequired = true;
        member.leadsToOneValue ||= !rules.list && rules.type !== "FIELD_TYPE_UNSPECIFIED";
      }
      member = getOrInsert(member.inside, key, () => ({ inside: new Map() }));
    }
    member.rules = rules;
    member.isFilledIn = rules.defaultValue !== undefined || (field.names.length === 1 && field.names[0] === ownerName);
  }
  return root;
}

class TypeWriter {
  constructor(
    private readonly isStrict: boolean,
    private readonly direction: Direction,
  ) {}

  object({ inside, rules: own }: Member, outer: string): string {
    const indent = `${outer}  `;
    const lines = [...inside].map(([name, member]) => {
      const { rules, leadsToRequired, isFilledIn } = member;
      const isRequired = rules?.required || leadsToRequired;
      const isPresent = this.direction.isWritten
        ? isRequired && !isFilledIn
        : isRequired || rules?.defaultValue !== undefined;
      const type = this.value(member, indent);
      const key = /^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name);
      const comment = commentOf([rules?.label ?? "", rules?.helpText ?? ""], indent);
      return `${comment}${indent}${key}${isPresent ? "" : "?"}: ${type}${isRequired || type === "unknown" ? "" : " | null"};\n`;
    });
    if (!this.isStrict || (own && !own.fields.length)) lines.push(`${indent}[name: string]: unknown;\n`);
    else if (!inside.size) lines.push(`${indent}[name: string]: never;\n`);
    return `{\n${lines.join("")}${outer}}`;
  }

  private value(member: Member, indent: string): string {
    const { rules, leadsToOneValue } = member;
    // A name with dots also reaches into a list, so the value on the way need not be an object.
    if (!rules) return leadsToOneValue ? this.object(member, indent) : "unknown";
    const isObject = rules.type === "FIELD_TYPE_OBJECT";
    const element = isObject ? this.object(member, indent) : this.element(rules);
    const list = !isObject && element.includes(" | ") ? `(${element})[]` : `${element}[]`;
    if (rules.list) return list;
    // The rules of a field without a type also apply to each element of a list.
    return rules.type === "FIELD_TYPE_UNSPECIFIED" && element !== "unknown" && !rules.references
      ? `${element} | ${list}`
      : element;
  }

  private element({ type, references, allowedValues, collation }: FieldDefinition): string {
    if (references) return this.direction.referenceTo(references);
    if (type === "FIELD_TYPE_TIME") return this.direction.isWritten ? "string | Date" : "string";
    // With a collation that ignores case, "RED" is allowed wherever "red" is.
    const isExact = !collation.includes("IGNORE") && allowedValues.every((value) => typeof value !== "object");
    return allowedValues.length && isExact ? allowedValues.map(literal).join(" | ") : (NOT_TEXT[type] ?? "string");
  }
}
