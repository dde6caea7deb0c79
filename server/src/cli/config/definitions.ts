import { CollectionDefinition, paginate } from "#sdk";
import { checkAmong, renamedField } from "../../services/object-store/checks.js";
import { checkDefinition, Definition, Path } from "../../services/object-store/offline.js";
import type { Resource } from "./list-section.js";
import { MessageForm } from "./messages.js";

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
  put: ({ objectStore }, message, etag) => objectStore.defineCollection({ ...message, etag }),
  delete: ({ objectStore }, collection, etag) => objectStore.deleteDefinition({ collection, etag }),
  // An etag that was pasted from `objects definition` says nothing about another site, or a later time.
  check: (message, limits) => checkDefinition({ ...message, etag: "" }, limits).spec,
  rehearse(site, collection, message) {
    const definition = message && new Definition(message);
    const catalog = site.catalog.replacing(Path.trusted(collection), definition);
    if (definition) checkAmong(definition, catalog, site.limits, site.userTypes);
    site.catalog = catalog;
  },
  /** What names a renamed field follows it, and is not dropped. */
  comparable(old, message) {
    const renamed = renamedField(new Definition(old), new Definition(message));
    const { indexes, searchDefaults } = old;
    return {
      ...old,
      indexes: indexes.map((index) => ({ ...index, fields: index.fields.map(renamed) })),
      searchDefaults: searchDefaults && { ...searchDefaults, fields: searchDefaults.fields.map(renamed) },
    };
  },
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
