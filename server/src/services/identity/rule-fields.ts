// Access rules can name a user's fields, as `:user.role = "editor"` does. A user who could write such a field could
// grant themselves access, so the fields are protected, and a rule cannot name one that users must be able to write.
import { invalidField, quote } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { requireScope } from "../../api/scopes.js";
import {
  type FieldRead,
  isPublic,
  type SavedObject,
  type SiteRules,
  userValuesNamedBy,
  type WriteSession,
  withLocator,
} from "../object-store/index.js";
import { checkFiltersFollowNothing } from "./filter-references.js";
import type { ResolvedUserType } from "./user-type.js";

type Catalog = SiteRules["catalog"];

const namedByCatalog = new WeakMap<Catalog, ReturnType<typeof userValuesNamedBy>>();

function namedValues({ catalog, limits }: SiteRules) {
  const named = namedByCatalog.get(catalog) ?? catalog.all.flatMap((one) => userValuesNamedBy(one, limits));
  namedByCatalog.set(catalog, named);
  return named;
}

/** Objects may name an id whose user was deleted, or does not exist yet. Whoever took that id would get those objects. */
export function guardChosenId(
  session: WriteSession,
  userType: ResolvedUserType,
  { path, stored, locate }: SavedObject,
): void {
  const { caller } = session;
  if (!caller || stored || path.up.text !== userType.collection.text || session.generatedPaths.has(path.text)) return;
  if (!namedValues(session).some(({ type, field }) => type === userType.name && !field)) return;
  const purpose = `choosing a user's id, while access rules or owners name users of the type ${quote(userType.name)} by it,`;
  withLocator(locate, () => requireScope(caller, "identity:admin", purpose));
}

/** Rules cover whole objects, so whoever reads a user reads their address and login names. */
function checkNotPublic(
  site: SiteRules,
  definitions: Catalog["all"],
  { collection }: ResolvedUserType,
  where: string,
): void {
  if (!definitions.some((one) => one.collection.overlaps(collection) && isPublic(one, site))) return;
  throw invalidField(
    where,
    `would show the addresses and login names of the users in ${quote(collection.text)} to visitors who are not logged in; ` +
      'keep public fields in a collection of their own, as in the recipe "An author\'s name" of docs/services/object-access.md',
  );
}

/** Lists the fields of a type's users that any definition's rules name. */
export function fieldsNamedByRules(
  { name, collection }: ResolvedUserType,
  catalog: Catalog,
  limits: Limits,
): FieldRead[] {
  return namedValues({ catalog, limits }).flatMap(({ type, field }) =>
    type === name && field ? { source: collection, field } : [],
  );
}

/** Refuses a user type that would let users choose a field that a rule names, or whose users a rule would publish. */
export function checkRuleFields({ catalog, limits }: SiteRules, userType: ResolvedUserType): void {
  checkNotPublic({ catalog, limits }, catalog.all, userType, "user_type.collection");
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
  const site = { catalog, limits: session.limits };
  const changed = catalog.all.filter((one) => !session.catalog.all.includes(one));
  for (const userType of userTypes.values()) {
    checkFiltersFollowNothing(site, userType, "fields");
    checkNotPublic(site, changed, userType, "rules.read");
  }
  for (const definition of changed) {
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
