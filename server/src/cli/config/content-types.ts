import { ContentType, type FieldDefinition, hasReason, paginate } from "#sdk";
import { invalidField, PlinthError, quote } from "../../api/errors.js";
import { nearestWord } from "../../lib/text/nearest-word.js";
import { checkContentType, definitionOfType } from "../../services/content/checks.js";
import { type Catalog, checkVersionedAmong } from "../../services/object-store/checks.js";
import { type Definition, Path } from "../../services/object-store/offline.js";
import { indexesAfterRenames } from "./definitions.js";
import type { Resource } from "./list-section.js";
import { MessageForm } from "./messages.js";
import { changesReference } from "./transition.js";

const asStored = ({ etag, ...rest }: ContentType) => ({ message: { ...rest, etag: "" }, etag });

export const CONTENT_TYPES: Resource<ContentType> = {
  key: "contentTypes",
  noun: "content type",
  scope: "site:admin",
  form: new MessageForm("ContentType", ContentType),
  nameOf: ({ prefix }) => prefix,
  async list({ content }) {
    const stored = [];
    for await (const one of paginate(content.listContentTypes, {}, "types")) stored.push(asStored(one));
    return stored;
  },
  async get({ content }, prefix) {
    try {
      return asStored((await content.getContentType({ prefix })).type);
    } catch (error) {
      if (hasReason(error, "NOT_FOUND") && error.metadata.kind !== "site") return undefined;
      throw error;
    }
  },
  put: async ({ content }, message, etag) => (await content.defineContentType({ ...message, etag })).type.etag,
  delete: ({ content }, prefix, etag) => content.deleteContentType({ prefix, etag }),
  check(message, limits) {
    checkContentType(message, limits);
    return { ...message, etag: "" };
  },
  /** The items under a prefix may be live already, and refer to others. So a type waits for the types that it refers to. */
  rehearse(site, prefix, message) {
    const [path, definition] = [Path.versioned(prefix), message && definitionOfType(message)];
    const catalog = site.catalog.replacing(path, definition);
    if (definition) {
      checkVersionedAmong(definition, catalog, site.limits);
      checkTargetsExist(definition, catalog);
    } else checkNotReferredTo(path, catalog);
    site.catalog = catalog;
  },
  transition: () => ({ stages: () => [], checkTurn() {}, isDrop: changesReference }),
  independentPart: (message) =>
    targetTypes(definitionOfType(message)).length
      ? { ...message, fields: message.fields.map(withoutTargetType) }
      : undefined,
  /** The server keeps a type while other entries link to its own, which those of a type without fields cannot do. */
  beforeDeletion(old, others) {
    const definition = definitionOfType(old);
    const hasRichText = [...definition.fields.values()].some(({ rules }) => /MARKDOWN|HTML/.test(rules.type));
    const targets = targetTypes(definition).map(({ target }) => target.label);
    const mayLink = others.some(({ prefix }) => hasRichText || targets.includes(prefix));
    return mayLink ? ContentType.create({ prefix: old.prefix }) : undefined;
  },
  comparable: (old, message) => ({
    ...old,
    indexes: indexesAfterRenames(definitionOfType(old), definitionOfType(message)),
  }),
};

const targetTypes = ({ references }: Definition) => references.filter(({ target }) => target.isVersioned);

const withoutTargetType = (field: FieldDefinition): FieldDefinition => ({
  ...field,
  ...(!field.references.startsWith("/") && { references: "", onDelete: "ON_DELETE_UNSPECIFIED" }),
  fields: field.fields.map(withoutTargetType),
});

function checkTargetsExist(definition: Definition, catalog: Catalog): void {
  const missing = targetTypes(definition).find(({ target }) => !catalog.get(target));
  if (!missing) return;
  const prefix = missing.target.label;
  const nearest = nearestWord(
    prefix,
    catalog.versioned.map(({ collection }) => collection.label),
  );
  const hint = nearest ? `. Did you mean ${quote(nearest)}?` : "";
  throw invalidField(`${missing.declared.where}.references`, `names ${quote(prefix)}, which is no content type${hint}`);
}

function checkNotReferredTo(path: Path, catalog: Catalog): void {
  const referrer = catalog.versioned.find(({ references }) =>
    references.some(({ target }) => target.text === path.text),
  );
  if (!referrer) return;
  const message = `the file leaves it out, but the content type ${quote(referrer.collection.label)} refers to it`;
  throw new PlinthError("DEFINITION_CONFLICT", message, { path: path.label, field: "" });
}
