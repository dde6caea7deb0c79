import { CollectionDefinition, type IndexDefinition, paginate } from "#sdk";
import { checkNamedUsers, fieldsUsedByType } from "../../services/identity/checks.js";
import {
  checkAmong,
  checkDependentRules,
  checkFieldUses,
  fieldsUsedBy,
  parseSortField,
  pendingRenames,
  renamedPath,
  spellName,
} from "../../services/object-store/checks.js";
import { checkDefinition, Definition, Path } from "../../services/object-store/offline.js";
import type { Resource } from "./list-section.js";
import { MessageForm } from "./messages.js";
import { definitionTransition } from "./transition.js";

const asStored = ({ etag, ...rest }: CollectionDefinition) => ({ message: { ...rest, etag: "" }, etag });

export const DEFINITIONS: Resource<CollectionDefinition> = {
  key: "definitions",
  noun: "definition",
  scope: "site:admin",
  form: new MessageForm("CollectionDefinition", CollectionDefinition),
  nameOf: ({ collection }) => collection,
  async list({ objectStore }) {
    const stored = [];
    for await (const one of paginate(objectStore.listDefinitions, {}, "definitions")) stored.push(asStored(one));
    return stored;
  },
  async get(plinth, collection) {
    const definition = await plinth.collection(collection).definition();
    return definition && asStored(definition);
  },
  put: async ({ objectStore }, message, etag) =>
    (await objectStore.defineCollection({ ...message, etag })).definition.etag,
  delete: ({ objectStore }, collection, etag) => objectStore.deleteDefinition({ collection, etag }),
  // An etag that was pasted from `objects definition` says nothing about another site, or a later time.
  check: (message, limits) => checkDefinition({ ...message, etag: "" }, limits).spec,
  rehearse(site, collection, message) {
    const { limits, userTypes } = site;
    const [path, definition] = [Path.trusted(collection), message && new Definition(message)];
    const catalog = site.catalog.replacing(path, definition);
    if (definition) checkAmong(definition, catalog, limits);
    checkDependentRules(site.catalog, catalog, limits);
    if (userTypes) checkNamedUsers(site, userTypes, catalog);
    const renames = definition ? pendingRenames(site.catalog.get(path), definition) : [];
    if (definition && (definition.isStrict || renames.length))
      checkFieldUses(definition, renames, [
        ...catalog.all.flatMap((one) => fieldsUsedBy(one, { catalog, limits })),
        ...[...(userTypes?.values() ?? [])].flatMap((one) => fieldsUsedByType(one, { catalog, limits })),
      ]);
    site.catalog = catalog;
  },
  transition: definitionTransition,
  /** Without its rules, a collection gives users no more access than with them. */
  independentPart: (message) =>
    message.rules && { ...message, rules: undefined, ...(message.rules.create && { ownerField: "", ownerType: "" }) },
  comparable: (old, message) => ({
    ...old,
    indexes: indexesAfterRenames(new Definition(old), new Definition(message)),
  }),
  /** A definition comes after those that it refers to, except in a cycle. */
  order(messages) {
    const all = messages.map((message) => new Definition(message));
    const [seen, ordered] = [new Set<Definition>(), [] as CollectionDefinition[]];
    const visit = (definition: Definition) => {
      if (seen.has(definition)) return;
      seen.add(definition);
      for (const { rules } of definition.fields.values()) {
        const target = rules.references && Path.trusted(rules.references);
        if (target) all.filter(({ collection }) => collection.overlaps(target)).forEach(visit);
      }
      ordered.push(definition.spec);
    };
    all.forEach(visit);
    return ordered;
  },
};

/** An index follows its renamed fields, and is not dropped. */
export function indexesAfterRenames(old: Definition, definition: Definition): IndexDefinition[] {
  const renames = pendingRenames(old, definition);
  const renamed = (text: string) => {
    const { field, descending } = parseSortField(text, "indexes");
    const moved = renamedPath(field.names, renames);
    return moved === field.names ? text : `${descending ? "-" : ""}${moved.map(spellName).join(".")}`;
  };
  return old.spec.indexes.map((index) => ({ ...index, fields: index.fields.map(renamed) }));
}
