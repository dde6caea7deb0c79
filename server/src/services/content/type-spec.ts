// A content type is stored as the definition of a versioned collection. This file needs no database.
import type { ContentType } from "#gen/content.js";
import { CollectionDefinition } from "#gen/object_store.js";
import type { Limits } from "../../api/limits.js";
import { checkPrefix, checkVersionedDefinition, Definition, Path, withEtag } from "../object-store/index.js";

/** Checks a type by itself. `checkVersionedAmong` checks it against the site's others. */
export function checkContentType(type: Omit<ContentType, "etag">, limits: Limits): Definition {
  checkPrefix(type.prefix, "prefix");
  return checkVersionedDefinition(specOf(type), limits);
}

/** Returns the definition of a type that has been checked. */
export const definitionOfType = (type: ContentType): Definition => new Definition(specOf(type));

function specOf({ prefix, fields, indexes, strict, searchLanguage, synonyms }: Omit<ContentType, "etag">) {
  const collection = Path.versioned(prefix).text;
  return { ...CollectionDefinition.create(), collection, fields, indexes, strict, searchLanguage, synonyms };
}

export function toContentType({ collection, spec }: Definition): ContentType {
  const { fields, indexes, strict, searchLanguage, synonyms, etag } = withEtag(spec);
  return { prefix: collection.label, fields, indexes, strict, searchLanguage, synonyms, etag };
}
