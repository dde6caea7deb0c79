// Writes the TypeScript module for a site: two interfaces for each definition and content type, and the tables in which
// the SDK looks them up by path or prefix (sdk/src/objects/declared.ts).
import { type Definition, Path } from "../../services/object-store/offline.js";
import { commentOf, literal, timesOf, typeOfFields } from "./fields.js";

export const HEADER = '// Written by "plinth types". Change the definitions, and run it again.';

/** The module's own code uses these names. */
const RESERVED = ["Array", "Date", "Record", "Ref", "EntryRef", "PlinthCollections", "PlinthEntries"];
const UNTYPED = "Record<string, unknown>";

export function typesOf(given: Definition[]): string {
  const sorted = given.toSorted((a, b) => (a.collection.label < b.collection.label ? -1 : 1));
  const [collections, contentTypes] = [false, true].map((isVersioned) =>
    sorted.filter(({ collection }) => collection.isVersioned === isVersioned),
  ) as [Definition[], Definition[]];
  // The collections are named first, so that a new content type renames none of them.
  const names = namesOf([...collections, ...contentTypes]);
  const imports = new Set<string>();
  const referenceTo = (target: string) => {
    const [type, path] = target.startsWith("/") ? ["Ref", Path.trusted(target)] : ["EntryRef", Path.versioned(target)];
    imports.add(type);
    const found = sorted.find(({ collection }) => collection.covers(path));
    return found ? `${type}<${names.get(found)}>` : type;
  };
  const interfaces = [...names].flatMap(([definition, name]) => {
    const { label, isVersioned } = definition.collection;
    const read = `The fields of ${isVersioned ? "a published entry" : "an object"} in ${label}, as they are read.`;
    const written = `The fields that ${isVersioned ? `an entry in ${label} is published with` : `a write to ${label} takes`}.`;
    return [
      `${commentOf([read], "")}export interface ${name} ${typeOfFields(definition, { isWritten: false, referenceTo })}`,
      `${commentOf([written], "")}export interface ${name}Input ${typeOfFields(definition, { isWritten: true, referenceTo })}`,
    ];
  });
  const rowOf = (definition: Definition) => {
    const [name = "", times] = [names.get(definition), timesOf(definition).map(literal).join(" | ")];
    return row(definition.collection.label, name, `${name}Input`, times || "never");
  };
  const parents = undefinedParents(collections).map((path) => row(path, UNTYPED, UNTYPED, "string"));
  const tables = [
    table("PlinthCollections", [...collections.map(rowOf), ...parents]),
    contentTypes.length ? table("PlinthEntries", contentTypes.map(rowOf)) : "",
  ];
  return `${[
    `${HEADER}\n${imports.size ? `import type { ${[...imports].sort().join(", ")} } from "plinth-sdk";` : "export {};"}`,
    ...interfaces,
    `declare global {\n${tables.join("")}}`,
  ].join("\n\n")}\n`;
}

const row = (key: string, read: string, write: string, times: string) =>
  `    ${literal(key)}: { read: ${read}; write: ${write}; times: ${times} };\n`;

const table = (name: string, rows: string[]) => `  interface ${name} {\n${rows.join("")}  }\n`;

/** Names each interface after the words of its path or prefix, as RecipesComments. A number tells apart names that would clash. */
function namesOf(definitions: Definition[]): Map<Definition, string> {
  const taken = new Set(RESERVED);
  return new Map(
    definitions.map((definition) => {
      const words = definition.collection.label.match(/[\p{L}\p{Nd}]+/gu) ?? [];
      const joined = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
      // Older targets of the compiler take only part of Unicode in a name.
      const letters = joined.replace(/[^\w\u00c0-\u024f\u0391-\u045f\u3041-\u30fa\u4e00-\u9fa5]/g, "");
      const base = /^\p{L}/u.test(letters) ? letters : `Collection${letters}`;
      let name = base;
      for (let number = 2; taken.has(name) || taken.has(`${name}Input`); number++) name = `${base}${number}`;
      taken.add(name).add(`${name}Input`);
      return [definition, name];
    }),
  );
}

/** `child` finds a nested collection's types only from a parent that the table has. */
function undefinedParents(definitions: Definition[]): string[] {
  const parents = new Set<string>();
  for (const { collection } of definitions) {
    for (let parent = collection; parent.parts.length > 1; ) {
      parent = parent.up.up;
      if (!definitions.some((other) => other.collection.overlaps(parent))) parents.add(parent.text);
    }
  }
  return [...parents];
}
