import { domainToUnicode } from "node:url";
import { LockoutPolicy, MailPolicy, PasswordPolicy, SessionPolicy, UserType } from "#gen/identity.js";
import type { Filter } from "#gen/object_store.js";
import type { Duration } from "#google/protobuf/duration.js";
import { digest } from "../../lib/digest.js";
import { foldCase, foldCaseAndAccents } from "../../lib/text/folding.js";
import { ANY_ID, type Field, Path, parseField } from "../object-store/index.js";

export const BUILT_IN_NAME = "user";
const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
export const DEFAULT_PROTECTED_FIELDS = ["role", "roles", "admin", "is_admin"];
/** The domain of an address. It has nothing at which `domainToUnicode` would cut it short, such as "/". */
const DOMAIN = /(?<=@)[\w.\P{ASCII}-]{1,253}$/u;

export const BUILT_IN = UserType.fromPartial({ name: BUILT_IN_NAME, openSignup: true });

/** A user type with every default filled in. It is stored so, and a later release's defaults do not change it. */
export function withDefaults(given: UserType) {
  const name = given.name || BUILT_IN_NAME;
  const password = given.password ?? PasswordPolicy.create();
  const lockout = given.lockout ?? LockoutPolicy.create();
  const session = given.session ?? SessionPolicy.create();
  const mail = given.mail ?? MailPolicy.create();
  const orElse = (duration: Duration | undefined, seconds: number) => duration ?? { seconds, nanos: 0 };
  return {
    ...given,
    name,
    collection: given.collection || (name === BUILT_IN_NAME ? "/Users" : ""),
    loginFields: given.loginFields.length ? given.loginFields : [{ field: "email", condition: undefined }],
    collation: given.collation === "COLLATION_UNSPECIFIED" ? "COLLATION_IGNORE_CASE" : given.collation,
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
    protectedFields: given.protectedFields.length
      ? given.protectedFields
      : DEFAULT_PROTECTED_FIELDS.filter((field) => !given.selfServiceFields.includes(field)),
    emailField: given.emailField || "email",
    recoveryTokenFor: orElse(given.recoveryTokenFor, HOUR),
    emailTokenFor: orElse(given.emailTokenFor, DAY),
    mail: { ...mail, maxPerUser: mail.maxPerUser || 5, maxPerClient: mail.maxPerClient || 20 },
  } satisfies UserType;
}

export interface NameField {
  field: Field;
  /** The objects that hold it: the users, or a pattern of their children. */
  source: Path;
  condition: Filter | undefined;
}

/** A kind of user, ready for use. */
export class Kind {
  readonly name: string;
  /** Without the peppers, and so fit to be returned. */
  readonly settings: ReturnType<typeof withDefaults>;
  readonly collection: Path;
  readonly nameFields: NameField[];
  /** Those that the type lists. What its filters read is protected too. */
  readonly protectedFields: Omit<NameField, "condition">[];

  constructor(
    given: UserType,
    readonly legacyPeppers: string[],
  ) {
    this.settings = withDefaults(given);
    this.settings.password.legacyPeppers = [];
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

  /** The login fields that are top-level fields of the user itself. */
  get ownNameFields(): string[] {
    const own = this.nameFields.filter(({ source, field }) => !source.isPattern && field.names.length === 1);
    return own.flatMap(({ field }) => field.names);
  }

  /** The same for all spellings of one login name, and for both forms of an international domain. */
  nameDigest(name: string): Buffer {
    const unified = name
      .trim()
      .replace(DOMAIN, (domain) => (/xn--|\P{ASCII}/iu.test(domain) && domainToUnicode(domain)) || domain);
    return digest(`name ${this.collate(unified)}`);
  }

  /** A name as the type's collation sees it, with its domain in the form in which it was given. */
  collate(name: string): string {
    const { collation } = this.settings;
    const trimmed = name.trim();
    if (collation === "COLLATION_EXACT") return trimmed;
    return collation === "COLLATION_IGNORE_CASE" ? foldCase(trimmed) : foldCaseAndAccents(trimmed);
  }
}
