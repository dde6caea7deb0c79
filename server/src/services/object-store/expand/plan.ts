// Parses a request's `expand` and `fields` into a tree, which has a node for the objects and one for each reference.
import type { Expansion } from "#gen/object_store.js";
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import type { Catalog } from "../definitions/catalog.js";
import type { DeclaredField } from "../definitions/schema.js";
import { checkProjectedName } from "../definitions/strict.js";
import { ALL_FIELDS, parseOwnField, pick, spellName, startsWithNames } from "../field-names.js";
import type { Fields } from "../objects.js";
import { isVersionedId, Path } from "../paths.js";
import { firstHop } from "../query/followed-fields.js";
import { heldValues, targetPaths } from "../references/reference.js";
import { RICH_TEXT_FORMATS } from "../versions/links.js";
import { richTextLinks } from "../versions/rich-text.js";

export interface ExpandNode {
  collection: Path;
  /** These are the paths of the fields to return. If it is unset, all fields are returned. */
  chosen: string[][] | undefined;
  children: ExpandedHop[];
}

/** A step leads from an object to the targets that one of its fields names. */
interface Step {
  declared: DeclaredField;
  /** This is the targets' collection as the field declares it, and as the step reaches it. */
  target: Path;
  collection: Path;
  targets(referrer: Path, fields: Fields): Path[];
}

export type ExpandedHop = ExpandNode & Step;

export interface ExpandRequest {
  expand: string[];
  fields: string[];
}

const namesOf = ({ declared }: Step) => declared.field.names;

/** If a path of names starts with a field that can be expanded, this returns that step and the names after it. */
function firstStep(names: string[], from: Path, catalog: Catalog): { step: Step; rest: string[] } | undefined {
  const first = firstHop(names, from, catalog);
  if (!first) return from.isVersioned ? richTextStep(names, from, catalog) : undefined;
  const { reference, collection } = first.hop;
  const targets: Step["targets"] = (referrer, fields) => targetPaths(reference, referrer, fields);
  return { step: { ...reference, collection, targets }, rest: first.rest };
}

/** Rich text can link to an object of any versioned collection. This path stands for them all. */
export const ANY_VERSIONED = Path.versioned("");

function richTextStep(names: string[], from: Path, catalog: Catalog): { step: Step; rest: string[] } | undefined {
  for (const declared of catalog.covering(from)?.fields.values() ?? []) {
    const format = RICH_TEXT_FORMATS[declared.rules.type];
    if (!format || !startsWithNames(names, declared.field.names)) continue;
    const targets: Step["targets"] = (_, fields) =>
      heldValues(declared, fields)
        .flatMap((text) => (typeof text === "string" ? richTextLinks(text, format) : []))
        .flatMap(({ kind, id: name }) => {
          const collection = kind === "entry" ? catalog.versionedFor(name)?.collection : undefined;
          const id = collection && name.slice(collection.label.length);
          return collection && isVersionedId(id) ? [collection.child(id)] : [];
        });
    const step = { declared, target: ANY_VERSIONED, collection: ANY_VERSIONED, targets };
    return { step, rest: names.slice(declared.field.names.length) };
  }
  return undefined;
}

export function planExpansion(request: ExpandRequest, collection: Path, catalog: Catalog, limits: Limits): ExpandNode {
  checkLimit(limits, "expanded_fields", request.expand.length, "the number of fields in expand");
  checkLimit(limits, "named_fields", request.fields.length, "the number of fields");
  const root: ExpandNode = { collection, chosen: undefined, children: [] };
  let hops = 0;
  for (const [at, text] of request.expand.entries()) {
    const where = `expand[${at}]`;
    let { names } = parseOwnField(text, where);
    let [node, depth] = [root, 0];
    do {
      if (node.collection === ANY_VERSIONED)
        throw invalidField(where, `cannot go on beyond rich text, whose links lead to any type: ${quote(text)}`);
      const first = firstStep(names, node.collection, catalog);
      if (!first)
        throw invalidField(
          where,
          `must name a field with "references" in the definition of ${quote(node.collection.label)}, not ${quote(names.join(".") || text)}`,
        );
      checkLimit(limits, "expand_depth", ++depth, `the number of references that ${where} follows`);
      let child = node.children.find(({ declared }) => declared === first.step.declared);
      if (!child) {
        checkLimit(limits, "expanded_fields", ++hops, "the number of references in expand");
        child = { ...first.step, chosen: undefined, children: [] };
        node.children.push(child);
      }
      [node, names] = [child, first.rest];
    } while (names.length);
  }
  choose(
    root,
    request.fields.flatMap((text, at) => fieldPaths(text, `fields[${at}]`)),
  );
  for (const [at, text] of request.fields.entries()) checkChosen(root, text, catalog, `fields[${at}]`);
  return root;
}

/** Checks a name in `fields` against the strict definition of the node in which it ends. */
function checkChosen(node: ExpandNode, text: string, catalog: Catalog, where: string): void {
  const names = fieldPaths(text, where).at(-1) as string[];
  const child = node.children.find((one) => enters(names, one));
  if (child) checkChosen(child, names.slice(namesOf(child).length).map(spellName).join("."), catalog, where);
  else checkProjectedName(catalog.covering(node.collection), text, where);
}

const enters = (path: string[], child: Step) =>
  path.length > namesOf(child).length && startsWithNames(path, namesOf(child));

/** As without `expand`, a name selects a top-level key as well as a nested path. */
const fieldPaths = (text: string, where: string) =>
  /[.`]/.test(text) ? [[text], parseOwnField(text, where).names] : [[text]];

/** Gives each node the paths that end in it. A node that no path enters keeps all of its fields. */
function choose(node: ExpandNode, paths: string[][]): void {
  if (!paths.length) return;
  const own = paths.filter((path) => !node.children.some((child) => enters(path, child)));
  if (!own.some((path) => path.length === 1 && path[0] === ALL_FIELDS))
    node.chosen = [...own, ...node.children.map(namesOf)];
  for (const child of node.children) {
    const inner = paths.filter((path) => enters(path, child)).map((path) => path.slice(namesOf(child).length));
    choose(child, inner);
  }
}

/** Keeps the fields that any of the nodes has chosen, as one object may be reached in several ways. */
export function chosenFields(fields: Fields, nodes: ExpandNode[]): Fields {
  if (nodes.some(({ chosen }) => !chosen)) return fields;
  const paths = nodes.length === 1 ? nodes[0]?.chosen : nodes.flatMap(({ chosen }) => chosen ?? []);
  return (pick(fields, paths ?? []) as Fields | undefined) ?? {};
}

/** Lists the expanded references, each after the one that leads to it. */
export const expansionsOf = ({ children }: ExpandNode, prefix = ""): Expansion[] =>
  children.flatMap((child) => {
    const field = prefix + child.declared.name;
    return [{ field, collection: child.target.label }, ...expansionsOf(child, `${field}.`)];
  });
