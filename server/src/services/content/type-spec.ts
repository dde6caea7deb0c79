// A content type is stored as the definition of a versioned collection. This file needs no database.
import type { ContentType } from "#gen/content.js";
import { CollectionDefinition } from "#gen/object_store.js";
import type { Limits } from "../../api/limits.js";
import { checkPrefix, checkVersionedDefinition, type Definition, Path, withEtag } from "../object-store/offline.js";

/** Checks a type by itself. `checkVersionedAmong` checks it against the site's others. */
export function checkContentType(type: Omit<ContentType, "etag">, limits: Limits): Definition {
  const { fields, indexes, strict, searchLanguage, synonyms } = type;
  const collection = Path.versioned(checkPrefix(type.prefix, "prefix")).text;
  const spec = { ...CollectionDefinition.create(), collection, fields, indexes, strict, searchLanguage, synonyms };
  return checkVersionedDefinition(spec, limits);
}

export function toContentType({ collection, spec }: Definition): ContentType {
  const { fields, indexes, strict, searchLanguage, synonyms, etag } = withEtag(spec);
  return { prefix: collection.label, fields, indexes, strict, searchLanguage, synonyms, etag };
}
