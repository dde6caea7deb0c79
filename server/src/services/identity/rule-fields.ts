// Access rules can name a user's fields, as `:user.role = "editor"` does. A user who could write such a field could
// grant themselves access, so the fields are protected, and a rule cannot name one that users must be able to write.
import { invalidField, quote } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { type FieldRead, type SiteRules, userValuesNamedBy } from "../object-store/index.js";
import { checkFiltersFollowNothing } from "./filter-references.js";
import type { ResolvedUserType } from "./user-type.js";

type Catalog = SiteRules["catalog"];

const namedByCatalog = new WeakMap<Catalog, ReturnType<typeof userValuesNamedBy>>();

/** Lists the fields of a type's users that any definition's rules name. */
export function fieldsNamedByRules(
  { name, collection }: ResolvedUserType,
  catalog: Catalog,
  limits: Limits,
): FieldRead[] {
  const named = namedByCatalog.get(catalog) ?? catalog.all.flatMap((one) => userValuesNamedBy(one, limits));
  namedByCatalog.set(catalog, named);
  return named.flatMap(({ type, field }) => (type === name && field ? { source: collection, field } : []));
}

/** Refuses a user type that would let users choose a field that a rule names. */
export function checkRuleFields({ catalog, limits }: SiteRules, userType: ResolvedUserType): void {
  const names = fieldsNamedByRules(userType, catalog, limits).map(({ field }) => field?.names[0]);
  const chosen = names.find((name) => isChosenByUsers(userType, name));
  if (chosen !== undefined)
    throw invalidField(
      "user_type",
      `lets users choose ${quote(chosen)}, which an access rule names; change that rule first`,
    );
}

/** Tells whether users choose the value of a top-level field, or of something in it. */
function isChosenByUsers({ settings, nameFields, collection }: ResolvedUserType, name: string | undefined): boolean {
  const loginNames = nameFields
    .filter(({ source }) => source.text === collection.text)
    .map(({ field }) => field.names[0]);
  return [...settings.selfServiceFields, settings.emailField, ...loginNames].includes(name);
}

/** Checks what the new and the changed definitions say about users. */
export function checkNamedUsers(
  session: SiteRules,
  userTypes: ReadonlyMap<string, ResolvedUserType>,
  catalog: Catalog,
): void {
  for (const userType of userTypes.values())
    checkFiltersFollowNothing({ catalog, limits: session.limits }, userType, "fields");
  for (const definition of catalog.all.filter((one) => !session.catalog.all.includes(one))) {
    for (const { type, field, where } of userValuesNamedBy(definition, session.limits)) {
      const userType = userTypes.get(type);
      if (!userType)
        throw invalidField(
          where,
          `names the user type ${quote(type)}, but the site has only ${quote([...userTypes.keys()])}`,
        );
      if (field && isChosenByUsers(userType, field.names[0]))
        throw invalidField(
          where,
          `names ${quote(field.names.join("."))}, which users choose themselves; name the user's id, or a field that only you set`,
        );
      const owners =
        where === "owner_type" &&
        definition.references.find(({ declared }) => declared.name === definition.spec.ownerField);
      if (owners && owners.target.text !== userType.collection.text)
        throw invalidField(
          where,
          `is ${quote(type)}, whose users are not in ${quote(owners.target.text)}, to which owner_field refers`,
        );
    }
  }
}
