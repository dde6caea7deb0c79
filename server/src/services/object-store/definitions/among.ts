// Checks a definition against the site's others. The checks need no database, so `plinth config apply` makes them too.
import type { Caller } from "../../../api/caller.js";
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { checkRules } from "../access/check.js";
import { readQuery } from "../query/query.js";
import { checkExpiryIsUnrestricted } from "../references/check.js";
import type { Catalog } from "./catalog.js";
import type { Definition } from "./definition.js";

/** The catalog includes the definition. */
export function checkAmong(definition: Definition, catalog: Catalog, limits: Limits, caller?: Caller): void {
  const { collection, spec } = definition;
  checkCount(catalog, limits);
  const overlapping = catalog.all.find((other) => other !== definition && other.collection.overlaps(collection));
  if (overlapping)
    throw invalidField(
      "collection",
      `overlaps the definition of ${quote(overlapping.collection.text)}; delete that one first`,
    );
  if (spec.searchDefaults) {
    checkLimit(limits, "page_size", spec.searchDefaults.pageSize, "search_defaults.page_size");
    readQuery(collection, spec.searchDefaults, catalog, limits, "search_defaults.");
  }
  checkRules(definition, catalog, limits, caller);
  checkExpiryIsUnrestricted(catalog, definition);
}

/** Checks a content type against the site's other types and definitions. The catalog includes it. */
export function checkVersionedAmong(definition: Definition, catalog: Catalog, limits: Limits): void {
  checkCount(catalog, limits);
  const overlapping = (prefix: string) =>
    catalog.versioned
      .map(({ collection }) => collection.label)
      .find((other) => other !== prefix && (other.startsWith(prefix) || prefix.startsWith(other)));
  const other = overlapping(definition.collection.label);
  if (other) throw invalidField("prefix", `overlaps the content type ${quote(other)}; delete that one first`);
  for (const { target, declared } of definition.references) {
    const meant = target.isVersioned && overlapping(target.label);
    if (meant)
      throw invalidField(
        `${declared.where}.references`,
        `must be a content type's whole prefix, such as ${quote(meant)}`,
      );
  }
  checkExpiryIsUnrestricted(catalog, definition);
}

const checkCount = ({ all, versioned }: Catalog, limits: Limits) =>
  checkLimit(limits, "definitions", all.length + versioned.length, "the number of definitions and content types");
