// A strict schema refuses the names that it does not declare, in writes (rules.ts) and wherever a request names a field.
import { invalidField, quote } from "../../../api/errors.js";
import { nearestWord } from "../../../lib/text/nearest-word.js";
import { ALL_FIELDS, type Field, parseOwnField, spellName } from "../field-names.js";

/** A node of the tree of names that a strict schema knows. */
export interface KnownNames {
  inside: Map<string, KnownNames>;
  /** This is false for a name that only leads to others, as "address" does if only "address.city" is declared. */
  isDeclared: boolean;
  /** An open field may hold any names. */
  isOpen: boolean;
}

type MaybeStrict = { knownNames: KnownNames | undefined } | undefined;

export function knownNamesOf(fields: { names: string[]; isOpen: boolean }[]): KnownNames {
  const newNode = (): KnownNames => ({ inside: new Map(), isDeclared: false, isOpen: false });
  const root = newNode();
  for (const { names, isOpen } of fields) {
    let node = root;
    for (const name of names) {
      const next = node.inside.get(name) ?? newNode();
      node.inside.set(name, next);
      node = next;
    }
    node.isDeclared = true;
    node.isOpen ||= isOpen;
  }
  return root;
}

/** Continues a sentence about a name that `known` lacks. `outer` leads to `known`, for the suggestion. */
export function notDeclared(name: string, known: KnownNames, outer: string[] = []): string {
  const nearest = nearestWord(name, known.inside.keys());
  return `is not declared${nearest === undefined ? "" : ` (did you mean ${quote(spell([...outer, nearest]))}?)`}`;
}

const spell = (names: string[]) => names.map(spellName).join(".");

/** Says why a strict schema refuses a field's name, or returns undefined if it does not. */
export function undeclaredProblem(schema: MaybeStrict, names: string[]): string | undefined {
  let known = schema?.knownNames;
  for (const [at, name] of names.entries()) {
    if (!known || known.isOpen) return undefined;
    if (!known.inside.has(name))
      return `names ${quote(spell(names))}, which ${notDeclared(name, known, names.slice(0, at))}`;
    known = known.inside.get(name);
  }
  return undefined;
}

export function checkDeclared(schema: MaybeStrict, { names }: Pick<Field, "names">, where: string): void {
  const problem = undeclaredProblem(schema, names);
  if (problem) throw invalidField(where, problem);
}

export function checkProjected(schema: MaybeStrict, texts: string[], where: string): void {
  for (const [at, text] of texts.entries()) checkProjectedName(schema, text, `${where}[${at}]`);
}

/** Checks a name of a projection, which may also be a top-level key as it stands. */
export function checkProjectedName(schema: MaybeStrict, text: string, where: string): void {
  if (!schema?.knownNames || schema.knownNames.inside.has(text)) return;
  // A name such as "#id" selects no field, and is the way to ask for none.
  if (text === ALL_FIELDS || /^`?#(id|create_time|update_time)`?$/.test(text)) return;
  checkDeclared(schema, /[.`]/.test(text) ? parseOwnField(text, where) : { names: [text] }, where);
}
