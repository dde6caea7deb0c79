// Writes the TypeScript module for a site: two interfaces for each definition, and the table in which the SDK looks
// them up by path (sdk/src/objects/declared.ts).
import { type Definition, Path } from "../../services/object-store/offline.js";
import { commentOf, literal, timesOf, typeOfFields } from "./fields.js";

export const HEADER = '// Written by "plinth types". Change the definitions, and run it again.';

/** The module's own code uses these names. */
const RESERVED = ["Array", "Date", "Record", "Ref", "PlinthCollections"];
const UNTYPED = "Record<string, unknown>";

export function typesOf(given: Definition[]): string {
  const definitions = given.toSorted((a, b) => (a.collection.text < b.collection.text ? -1 : 1));
  const names = namesOf(definitions);
  let hasReferences = false;
  const referenceTo = (target: string) => {
    hasReferences = true;
    const found = definitions.find(({ collection }) => collection.covers(Path.trusted(target)));
    return found ? `Ref<${names.get(found)}>` : "Ref";
  };
  const interfaces = definitions.flatMap((definition) => {
    const [name, path] = [names.get(definition), definition.collection.text];
    return [
      `${commentOf([`The fields of an object in ${path}, as they are read.`], "")}export interface ${name} ${typeOfFields(definition, { isWritten: false, referenceTo })}`,
      `${commentOf([`The fields that a write to ${path} takes.`], "")}export interface ${name}Input ${typeOfFields(definition, { isWritten: true, referenceTo })}`,
    ];
  });
  const row = (path: string, read: string, write: string, times: string) =>
    `    ${literal(path)}: { read: ${read}; write: ${write}; times: ${times} };\n`;
  const rows = [
    ...definitions.map((definition) => {
      const [name = "", times] = [names.get(definition), timesOf(definition).map(literal).join(" | ")];
      return row(definition.collection.text, name, `${name}Input`, times || "never");
    }),
    ...undefinedParents(definitions).map((path) => row(path, UNTYPED, UNTYPED, "string")),
  ];
  return `${[
    `${HEADER}\n${hasReferences ? 'import type { Ref } from "plinth-sdk";' : "export {};"}`,
    ...interfaces,
    `declare global {\n  interface PlinthCollections {\n${rows.join("")}  }\n}`,
  ].join("\n\n")}\n`;
}

/** Names each interface after the words of its path, as RecipesComments. A number tells apart names that would clash. */
function namesOf(definitions: Definition[]): Map<Definition, string> {
  const taken = new Set(RESERVED);
  return new Map(
    definitions.map((definition) => {
      const words = definition.collection.text.match(/[\p{L}\p{Nd}]+/gu) ?? [];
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
