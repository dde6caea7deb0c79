// Turns each entry of the config's identify_user into a user type.
import { type PasswordNormalization, type PasswordScheme, UserType } from "#gen/identity.js";
import { paginate } from "#sdk";
import { isRecord } from "../../lib/json/is-record.js";
import { BUILT_IN, checkUserType, namesIn, ResolvedUserType, withDefaults } from "../../services/identity/checks.js";
import { Path } from "../../services/object-store/offline.js";
import { filterOf, NOBODY } from "./conditions.js";
import type { ObjectRecord, Values } from "./dump.js";
import { digestOf, type Job, reconcile, reportRefusal, unlessMissing } from "./job.js";
import { type List, type Lists, tidyUri } from "./lists.js";
import { bytesOf, toText } from "./values.js";

const KIND = "user type";
const SCHEMES = ["bcrypt", "sha256", "sha1", "md5", "crypt", "plaintext"];
const NORMALIZATIONS: Record<string, PasswordNormalization> = {
  nfkc: "PASSWORD_NORMALIZATION_NFKC",
  kc: "PASSWORD_NORMALIZATION_NFKC",
  saslprep: "PASSWORD_NORMALIZATION_SASLPREP",
  sp: "PASSWORD_NORMALIZATION_SASLPREP",
};
const SPARE_COLLECTION = "/PlinthUsers";

/** A `Login` is one entry of identify_user, with the user type that it becomes. */
export class Login {
  /** This is set once the site is known to have the type, with the dump's collection. */
  isStored = false;
  /** This is set if the site had no type of this name before, so that no user has an account. */
  isNew = false;

  constructor(
    private readonly job: Job,
    readonly settings: Values,
    readonly list: List,
    readonly type: ResolvedUserType,
  ) {}

  /** Names a user's account in the journal and the report. Types that share a list each have one. */
  labelOf(path: string): string {
    return `${path} (${this.type.name})`;
  }

  /** Returns the stored password of one of the type's users, and undefined for any other object. */
  passwordOf({ path, fields }: ObjectRecord): unknown {
    const isUser = path.slice(0, path.lastIndexOf("/")) === this.type.collection.text;
    return isUser ? fields[String(this.settings.pass_prop)] : undefined;
  }

  /** Finds shared login names, and fields that repeat a password's hash. */
  survey(object: ObjectRecord, fields: Values): void {
    const { marks, report } = this.job;
    const { name, settings } = this.type;
    for (const { digest, user_key } of namesIn(this.type, Path.trusted(object.path), { fields })) {
      const user = digestOf(user_key) as string;
      if ((marks.set(`login ${name} ${digest.toString("hex")}`, user) ?? user) === user) continue;
      const message = `These users of the type ${name} share a login name with another. It logs neither in, unless a condition leaves only one.`;
      report.add("login", message, user_key);
    }
    const password = this.passwordOf(object);
    if (!password || settings.password.legacySchemes.includes("PASSWORD_SCHEME_PLAINTEXT")) return;
    for (const [field, value] of Object.entries(fields))
      if (value === password && String(value).length > 12) this.list.withhold(field);
  }
}

/** XAO takes several values as an array, or as a text with commas. */
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : String(value ?? "").split(/\s*,\s*/));

/** Plinth appends a pepper in UTF-8, so bytes are read as that whatever the site's encoding is. */
export function peppersOf({ pass_pepper }: Values): string[] {
  const text = (value: unknown) => toText(value, "utf-8").value;
  return listOf(bytesOf(pass_pepper) ? text(pass_pepper) : pass_pepper).map(text);
}

/** Reads identify_user, and marks the lists and the fields that hold credentials. */
export function loginsOf(job: Job, lists: Lists): Login[] {
  const { identify_user } = job.dump.site.config;
  const entries = Object.entries(isRecord(identify_user) ? identify_user : {});
  const collections = entries.map(([, settings]) => tidyUri(String(Object(settings).list_uri)));
  return entries.flatMap(([oldName, given], at) => {
    const name = oldName
      .toLowerCase()
      .replace(/\W/g, "_")
      .replace(/^(?![a-z])/, "type_");
    if (name !== oldName) {
      const message =
        "These user types are renamed, as Plinth allows only lowercase names. Change `type` in the templates.";
      job.report.add("login", message, `${oldName} to ${name}`);
    }
    const settings = isRecord(given) ? given : {};
    const list = lists.at(settings.list_uri);
    for (const field of [settings.pass_prop, settings.vf_key_prop]) if (field) list?.withheld.add(String(field));
    const keys = lists.at(settings.key_list_uri);
    if (keys) lists.assign(keys, "withheld");
    job.report.add("login", "Sessions and their keys are not imported, so everyone logs in once more.");
    if (!list || (name !== oldName && entries.some(([other]) => other === name))) {
      job.report.skip(
        KIND,
        oldName,
        "These user types have a list_uri that is no list of the dump, or a name that is taken:",
      );
      return [];
    }
    try {
      const isShared = collections.filter((collection) => collection === collections[at]).length > 1;
      const type = checkUserType(typeOf(job, name, settings, list, lists, isShared), job.limits);
      return new Login(job, settings, list, type);
    } catch (error) {
      reportRefusal(job, KIND, name, error);
      return [];
    }
  });
}

function typeOf(job: Job, name: string, settings: Values, list: List, lists: Lists, isShared: boolean): UserType {
  const { report } = job;
  const { alt_user_prop, user_props, user_prop, user_condition, fail_count_prop, fail_max_count } = settings;
  const { key = "#id" } = list.record;
  const props = [alt_user_prop, user_props || user_prop || key].flat().filter(Boolean).map(String);
  const fieldAt = (prop: string) => {
    const hops = prop.split("/");
    const last = hops.pop() as string;
    return lists.get([list.path.text, ...hops].join("/*/"))?.fields[last];
  };
  const loginFields = [...new Set(props)].map((prop) => {
    const given = isRecord(user_condition) && !user_condition.$perl ? user_condition[prop] : user_condition;
    const condition = given ? (filterOf(given, fieldAt, job.encoding) ?? NOBODY) : undefined;
    if (condition === NOBODY)
      report.add(
        "login",
        "The user_condition of these types cannot be read, so nobody logs in until you give one.",
        name,
      );
    return { field: prop === key ? "#id" : prop, condition };
  });
  const ignoresCase =
    !Number(settings.id_case_sensitive) && props.some((prop) => (fieldAt(prop)?.charset ?? "binary") !== "binary");
  const schemes = listOf(settings.pass_encrypt || "plaintext").map((scheme) => String(scheme).toLowerCase());
  const peppers = peppersOf(settings);
  if (peppers.some((pepper) => /\P{ASCII}/u.test(pepper)))
    report.add(
      "login",
      "These types have a pepper that is not ASCII. Plinth appends it in UTF-8, so try a login.",
      name,
    );
  if (fail_count_prop && fail_max_count && !settings.fail_expire)
    report.add("login", "A lock after failed logins had no end in these types. It now ends after 15 minutes.", name);
  if (isShared)
    report.add(
      "login",
      "These types share a list, and each has all of its users. Give each a user_filter before you turn on recovery mail.",
      name,
    );
  const seconds = (value: unknown) => (Number(value) >= 1 ? { seconds: Math.floor(Number(value)) } : undefined);
  return UserType.fromPartial({
    name,
    collection: tidyUri(String(settings.list_uri)),
    loginFields,
    collation: ignoresCase ? "COLLATION_IGNORE_CASE" : "COLLATION_EXACT",
    // Types that share a collection need different filters. No id has a slash, so this one matches every user.
    userFilter: isShared ? { kind: { $case: "expression", value: { text: `#id != "/${name}"` } } } : undefined,
    password: {
      // XAO's default cost is below Plinth's, so only a higher one is kept.
      bcryptCost: Number(settings.pass_encrypt_cost) > 12 ? Number(settings.pass_encrypt_cost) : 0,
      legacySchemes: [...new Set(schemes)]
        .filter((scheme) => SCHEMES.includes(scheme))
        .map((scheme) => `PASSWORD_SCHEME_${scheme.toUpperCase()}` as PasswordScheme),
      legacyPeppers: peppers,
      legacyNormalization: NORMALIZATIONS[String(settings.pass_normalize)],
    },
    lockout: {
      maxFailures: fail_count_prop && Number(fail_max_count) ? Number(fail_max_count) + 1 : undefined,
      duration: seconds(settings.fail_expire),
    },
    session: {
      verifiedFor: seconds(settings.vf_expire_time),
      extendedFor: seconds(settings.vf_expire_ext_time) ?? seconds(settings.vf_expire_time),
      identifiedFor: seconds(settings.id_cookie_expire),
      singleDevice: Boolean(settings.vf_key_prop && !settings.key_list_uri),
      cookieDomain: String(settings.domain ?? ""),
    },
  });
}

/** Every site has the type "user" on /Users, where visitors may sign up. It must not take over an old list of that name. */
export async function moveBuiltInType(job: Job, lists: Lists, logins: Login[]): Promise<void> {
  const { collection, name } = withDefaults(BUILT_IN);
  if (!lists.has(collection) || logins.some(({ type }) => type.name === name)) return;
  job.report.add(
    "login",
    `The built-in user type "${name}" is moved to ${SPARE_COLLECTION}, as the dump has a list ${collection}.`,
  );
  await putType(job, checkUserType(UserType.fromPartial({ name, collection: SPARE_COLLECTION }), job.limits));
}

/** Returns the site's user types, without a built-in one that the import replaces or moves. */
export async function storedTypes({ cli }: Job): Promise<ResolvedUserType[]> {
  const types: ResolvedUserType[] = [];
  for await (const type of paginate(cli.plinth.identity.listUserTypes, {}, "userTypes"))
    if (!isBuiltIn(type)) types.push(new ResolvedUserType(type, []));
  return types;
}

const normal = (type: UserType) => digestOf(UserType.fromPartial(type));
const isBuiltIn = (type: UserType) => normal(type) === normal(withDefaults(BUILT_IN));

/** The types follow the objects, as only then does Identity accept users who share a login name. */
export async function importUserTypes(job: Job, logins: Login[]): Promise<void> {
  for (const login of logins) {
    login.isNew = !(await unlessMissing(job.cli.plinth.identity.getUserType({ name: login.type.name })));
    login.isStored = await putType(job, login.type);
  }
}

/** Returns whether the site then has a type of this name on this collection. */
async function putType(job: Job, { name, settings, legacyPeppers }: ResolvedUserType): Promise<boolean> {
  const { identity } = job.cli.plinth;
  const stored = await unlessMissing(identity.getUserType({ name }));
  const isOwn = stored?.userType && !isBuiltIn(stored.userType);
  // Peppers cannot be read back, so the journal stands for the stored ones.
  const peppers = digestOf(legacyPeppers);
  const source = digestOf([normal(settings), peppers]);
  const target = isOwn
    ? digestOf([normal(stored.userType as UserType), job.journal.get("peppers", name) ?? peppers])
    : undefined;
  const userType = { ...settings, password: { ...settings.password, legacyPeppers } };
  const isSame = await reconcile(job, { kind: KIND, name, source, target }, () =>
    identity.putUserType({ userType, etag: stored?.etag }),
  );
  if (isSame) job.journal.set("peppers", name, peppers);
  return isSame || stored?.userType?.collection === settings.collection;
}
