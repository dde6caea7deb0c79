import { CollectionDefinition } from "#gen/object_store.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { parsePath } from "../paths.js";
import { checkReferences } from "../references/check.js";
import { checkDeclarations, checkSchema } from "./check-schema.js";
import { checkSearch } from "./check-search.js";
import { Definition } from "./definition.js";

/** Refuses a definition that no object could meet, or that has a rule which could never apply. */
export function checkDefinition(spec: CollectionDefinition, limits: Limits): Definition {
  parsePath(spec.collection, "collection", limits, { kind: "collection", pattern: true });
  return checkVersionedDefinition(spec, limits);
}

/** Makes the checks that do not concern the collection's path, which for a versioned collection is no caller's. */
export function checkVersionedDefinition(spec: CollectionDefinition, limits: Limits): Definition {
  checkLimit(limits, "object_bytes", CollectionDefinition.encode(spec).finish().length, "the size of the definition");
  checkDeclarations(spec.fields, limits);
  checkLimit(limits, "definition_indexes", spec.indexes.length, "the number of indexes");
  for (const [at, { fields }] of spec.indexes.entries()) {
    checkLimit(limits, "sort_fields", fields.length, `the number of indexes[${at}].fields`);
  }
  const definition = new Definition(spec);
  checkLimit(limits, "definition_indexes", definition.indexes.length, "the number of indexes and indexed fields");
  checkSchema(definition, limits);
  checkSearch(definition, limits);
  checkReferences(definition, limits);
  return definition;
}
