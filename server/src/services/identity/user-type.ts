import { domainToUnicode } from "node:url";
import { LockoutPolicy, MailPolicy, PasswordPolicy, SessionPolicy, UserType } from "#gen/identity.js";
import type { Filter } from "#gen/object_store.js";
import type { Duration } from "#google/protobuf/duration.js";
import { digest } from "../../lib/digest.js";
import { foldCase, foldCaseAndAccents } from "../../lib/text/folding.js";
import { ANY_ID, type Field, Path, parseField } from "../object-store/index.js";
import { withPasskeyDefaults } from "./passkeys/policy.js";
import { withProviderDefaults } from "./providers/presets.js";

export const BUILT_IN_NAME = "user";
const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
export const DEFAULT_PROTECTED_FIELDS = ["role", "roles", "admin", "is_admin"];
/** Matches the domain of an address, unless it has a character such as "/", at which `domainToUnicode` would stop. */
const DOMAIN = /(?<=@)[\w.\P{ASCII}-]{1,253}$/u;

export const BUILT_IN = UserType.fromPartial({ name: BUILT_IN_NAME, openSignup: true });

/** Fills in every default. A type is stored in this form, so that a later release's defaults do not change it. */
export function withDefaults(input: UserType) {
  const name = input.name || BUILT_IN_NAME;
  const password = input.password ?? PasswordPolicy.create();
  const lockout = input.lockout ?? LockoutPolicy.create();
  const session = input.session ?? SessionPolicy.create();
  const mail = input.mail ?? MailPolicy.create();
  const orElse = (duration: Duration | undefined, seconds: number) => duration ?? { seconds, nanos: 0 };
  return {
    ...input,
    name,
    collection: input.collection || (name === BUILT_IN_NAME ? "/Users" : ""),
    loginFields: input.loginFields.length ? input.loginFields : [{ field: "email", condition: undefined }],
    collation: input.collation === "COLLATION_UNSPECIFIED" ? "COLLATION_IGNORE_CASE" : input.collation,
    password: { ...password, minLength: password.minLength || 8, bcryptCost: password.bcryptCost || 12 },
    lockout: {
      maxFailures: lockout.maxFailures ?? 10,
      duration: orElse(lockout.duration, 15 * MINUTE),
      maxClientFailures: lockout.maxClientFailures ?? 30,
    },
    session: {
      ...session,
      verifiedFor: orElse(session.verifiedFor, 30 * MINUTE),
      extendedFor: orElse(session.extendedFor, 30 * DAY),
      identifiedFor: orElse(session.identifiedFor, 400 * DAY),
      verifiedAtMost: orElse(session.verifiedAtMost, 90 * DAY),
      recentFor: orElse(session.recentFor, 10 * MINUTE),
      anonymousFor: orElse(session.anonymousFor, 30 * DAY),
      cookieName: session.cookieName || `plinth_${name}`,
    },
    protectedFields: input.protectedFields.length
      ? input.protectedFields
      : DEFAULT_PROTECTED_FIELDS.filter((field) => !input.selfServiceFields.includes(field)),
    providers: input.providers.map(withProviderDefaults),
    emailField: input.emailField || "email",
    recoveryTokenFor: orElse(input.recoveryTokenFor, HOUR),
    emailTokenFor: orElse(input.emailTokenFor, DAY),
    mail: { ...mail, maxPerUser: mail.maxPerUser || 5, maxPerClient: mail.maxPerClient || 20 },
    passkeys: input.passkeys && withPasskeyDefaults(input.passkeys),
    mailLogin: input.mailLogin && {
      ...input.mailLogin,
      loginTokenFor: orElse(input.mailLogin.loginTokenFor, 10 * MINUTE),
      invitationFor: orElse(input.mailLogin.invitationFor, 7 * DAY),
    },
  } satisfies UserType;
}

export interface NameField {
  field: Field;
  /** These objects hold the field: the collection of users, or a pattern of their children. */
  source: Path;
  condition: Filter | undefined;
}

/** This is a user type with its defaults filled in and its fields parsed. */
export class ResolvedUserType {
  readonly name: string;
  /** The settings lack the peppers and the client secrets, so they can be returned to a caller. */
  readonly settings: ReturnType<typeof withDefaults>;
  readonly collection: Path;
  readonly nameFields: NameField[];
  /** These are the fields that the type lists. The fields that its filters read are protected too. */
  readonly protectedFields: Omit<NameField, "condition">[];

  constructor(
    input: UserType,
    readonly legacyPeppers: string[],
    /** The providers' secrets, by their names. */
    readonly clientSecrets = new Map<string, string>(),
  ) {
    this.settings = withDefaults(input);
    this.settings.password.legacyPeppers = [];
    for (const provider of this.settings.providers) provider.clientSecret = "";
    this.name = this.settings.name;
    this.collection = Path.trusted(this.settings.collection);
    const locate = (text: string, where: string) => {
      const { hops, field } = parseField(text, `user_type.${where}`);
      return { field, source: this.collection.child(...hops.flatMap((hop) => [ANY_ID, hop])) };
    };
    this.nameFields = this.settings.loginFields.map(({ field, condition }, at) => ({
      ...locate(field, `login_fields[${at}].field`),
      condition,
    }));
    this.protectedFields = this.settings.protectedFields.map((text, at) => locate(text, `protected_fields[${at}]`));
  }

  /** Returns the login fields that are top-level fields of the user object. */
  get ownNameFields(): string[] {
    const userFields = this.nameFields.filter(({ source, field }) => !source.isPattern && field.names.length === 1);
    return userFields.flatMap(({ field }) => field.names);
  }

  /**
   * Returns a digest that is equal for all spellings of a login name, and for both forms of an international domain.
   */
  nameDigest(name: string): Buffer {
    const unified = name
      .trim()
      .replace(DOMAIN, (domain) => (/xn--|\P{ASCII}/iu.test(domain) && domainToUnicode(domain)) || domain);
    return digest(`name ${this.collate(unified)}`);
  }

  /** Folds a name by the type's collation. An international domain keeps its form. */
  collate(name: string): string {
    const { collation } = this.settings;
    const trimmed = name.trim();
    if (collation === "COLLATION_EXACT") return trimmed;
    return collation === "COLLATION_IGNORE_CASE" ? foldCase(trimmed) : foldCaseAndAccents(trimmed);
  }
}
