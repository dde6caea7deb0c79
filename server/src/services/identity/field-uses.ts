import { quote } from "../../api/errors.js";
import { type FieldUse, filterUses, projectedNames, type SiteRules, userFieldsInRules } from "../object-store/index.js";
import type { ResolvedUserType } from "./user-type.js";

/** Returns the fields that a user type's settings name, so that no definition moves their values unnoticed. */
export function fieldsUsedBy(userType: ResolvedUserType, session: SiteRules): FieldUse[] {
  const { name, collection, settings, nameFields, protectedFields } = userType;
  const setting = (part: string) => `${part} of the user type ${quote(name)}`;
  const own = (part: string, names: string[]) => ({ setting: setting(part), source: collection, names });
  const located = (part: string, some: ResolvedUserType["protectedFields"]) =>
    some.map(({ source, field }) => ({ setting: setting(part), source, names: field.names }));
  return [
    ...located("login_fields", nameFields),
    ...located("protected_fields", protectedFields),
    own("email_field", [settings.emailField]),
    ...(settings.mail.localeField ? [own("mail.locale_field", [settings.mail.localeField])] : []),
    ...settings.selfServiceFields.map((key) => own("self_service_fields", [key])),
    ...settings.session.identifiedFields.map((text) => own("session.identified_fields", projectedNames(text))),
    ...userFieldsInRules(name, collection, session),
    ...filterUses(setting("user_filter"), settings.userFilter, collection, session),
    ...nameFields.flatMap(({ condition }, at) =>
      filterUses(setting(`login_fields[${at}].condition`), condition, collection, session),
    ),
  ];
}
