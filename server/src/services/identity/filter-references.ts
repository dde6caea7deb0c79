// What a user type's filters read is protected (protected-fields.ts), which holds only for a user's own objects. So such a
// filter must not follow a reference, whether the filter or the reference comes first.
import { invalidField, quote } from "../../api/errors.js";
import { fieldsRead, followField, parseStoredFilter, type SiteRules } from "../object-store/index.js";
import type { ResolvedUserType } from "./user-type.js";

export function checkFiltersFollowNothing(
  { catalog, limits }: SiteRules,
  { name, collection, settings, nameFields }: ResolvedUserType,
  where: string,
): void {
  for (const filter of [settings.userFilter, ...nameFields.map(({ condition }) => condition)]) {
    for (const { source, field } of fieldsRead(parseStoredFilter(filter, collection, limits), collection)) {
      const [hop] = field ? followField(field, source, catalog).hops : [];
      if (!hop) continue;
      throw invalidField(
        where,
        `would let a filter of the user type ${quote(name)} follow the reference ${quote(hop.reference.declared.name)}; ` +
          "keep a copy of the value in the user's own fields",
      );
    }
  }
}
