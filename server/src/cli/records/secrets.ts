// Keeps passwords, keys and tokens out of fields, which every reader of a collection sees.
import { LRUCache } from "lru-cache";
import { invalidField } from "../../api/errors.js";
import { isRecord } from "../../lib/json/is-record.js";

type Fields = Record<string, unknown>;

/** Each entry is a column's name, or a path into nested values such as "auth.token". */
export interface SecretFlags {
  drop?: string[];
  keep?: string[];
}

/** "Password Hash", "passwordHash" and "password_hash" are one name. */
export const bareName = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

export const includesName = (names: string[] | undefined, name: string): boolean =>
  Boolean(names?.some((one) => bareName(one) === bareName(name)));

// These patterns match a name's words in lower case, joined by single spaces.
const PASSWORD =
  /pass ?(w(or)?[dt]|phrase|code)|(^| )((user ?)?pass$|(pwd?|pass) ?(hash|salt|digest)|\S*pwd?$)|kennwort|mot ?de ?passe|contrase[ñn]a|(^| )senha|wachtwoord|hasło|пароль/;
const CREDENTIAL = new RegExp(
  `(${[
    "secrets?|tokens?|credentials?|(^| )(jwt|[th]?otp|cvv|cvc)|^pin( code)?$|^authorization$|^(user )?(hash|salt)$",
    "(api|access|private|secret|signing|encryption|session|auth|activation|reset|recovery|verification|token|vf) ?keys?",
    "(backup|recovery|reset|verification|confirmation|activation|auth|mfa|2 ?fa) ?codes?",
    "(mfa|2 ?fa|two factor) ?(key|seed)|security ?(stamp|answer)|session ?id",
  ].join("|")})( |$)`,
);
/** A name such as "password_changed_at" or "has_token" says something about a secret, and holds none. */
const ABOUT_A_SECRET =
  /^(has|is|must|needs|requires?) | (at|on|date|time|count|type|status|algorithm|length|enabled|required|changed|updated|expires|expires in|expiry|expiration)$/;
/** This matches the hashes that name their scheme: crypt's family, PHC strings, Django's, Werkzeug's and LDAP's. */
const PASSWORD_HASH =
  /^((\$(wp\$)?(2[abxy]?|[1567yPHS]|apr1|argon2\w*|scrypt|pbkdf2[\w-]*|plinth|md5|sha\d+|bcrypt)\$|(pbkdf2|scrypt|argon2|bcrypt)\w*[$:])\S{20,}|\{(S?SHA\d*|S?MD5|CRYPT|bcrypt)\}\S{13,})$/;

const wordsOf = (name: string) =>
  name
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, " ")
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, " ")
    .replace(/\d+$/, "")
    .trim();

export const isPasswordName = (name: string): boolean =>
  PASSWORD.test(wordsOf(name)) && !ABOUT_A_SECRET.test(wordsOf(name));

export class SecretFilter {
  /** The verdict on each name is cached, as most records have the same names. */
  private readonly verdicts = new LRUCache<string, boolean>({
    max: 20_000,
    memoMethod: (name) => this.isSecretName(name),
  });

  /** Among users' fields, any name that ends in "hash" or "salt" is taken for a secret too. */
  constructor(
    private readonly flags: SecretFlags,
    private readonly of: "objects" | "users",
  ) {}

  /** Returns the fields without those that --drop names. */
  drop(fields: Fields): Fields {
    const without = (value: unknown, prefix: string): unknown => {
      if (!this.flags.drop?.some((path) => bareName(path).startsWith(bareName(prefix)))) return value;
      if (Array.isArray(value)) return value.map((item) => without(item, prefix));
      if (!isRecord(value)) return value;
      const kept = Object.entries(value).filter(([name]) => !includesName(this.flags.drop, prefix + name));
      return Object.fromEntries(kept.map(([name, inner]) => [name, without(inner, `${prefix}${name}.`)]));
    };
    return without(fields, "") as Fields;
  }

  /** Throws if the fields hold a secret that --keep does not name. The message repeats no value. */
  check(fields: Fields): void {
    const paths = [...new Set(this.find(fields, ""))].map((path) => JSON.stringify(path));
    if (!paths.length) return;
    const forAccounts =
      this.of === "users"
        ? ". If one is the password's hash, pass --hash-field; if a second factor's secret, rename it to totp_secret"
        : "";
    const [verb, which] = paths.length > 1 ? ["look like secrets", "each"] : ["looks like a secret", "that"];
    throw invalidField(
      paths.join(", "),
      `would be stored as a field, which any reader of ${this.of} sees, but ${verb}. Pass --drop or --keep with ${which} name${forAccounts}`,
    );
  }

  /** Tells whether a field, or any value inside it, looks like a secret that --keep does not name. */
  finds(name: string, value: unknown): boolean {
    return !this.find({ [name]: value }, "").next().done;
  }

  private *find(value: unknown, path: string): Generator<string> {
    if (typeof value === "string") {
      if (PASSWORD_HASH.test(value) || !this.find(jsonIn(value), path).next().done) yield path;
    } else if (Array.isArray(value)) for (const item of value) yield* this.find(item, path);
    else if (isRecord(value))
      for (const [name, inner] of Object.entries(value)) {
        const innerPath = path ? `${path}.${name}` : name;
        if (includesName(this.flags.keep, innerPath)) continue;
        if (this.verdicts.memo(name) && mayBeSecret(name, inner)) yield innerPath;
        else yield* this.find(inner, innerPath);
      }
  }

  private isSecretName(name: string): boolean {
    const words = wordsOf(name);
    const isDigest = this.of === "users" && /(hash|salt)$/.test(words);
    return (PASSWORD.test(words) || CREDENTIAL.test(words) || isDigest) && !ABOUT_A_SECRET.test(words);
  }
}

/** A number is an amount under "salt" or "input_tokens", and may be a code under any other name. */
function mayBeSecret(name: string, value: unknown): boolean {
  if (typeof value === "number") return !/(salt|tokens)$/i.test(name);
  return typeof value === "object" ? Object.keys(value ?? {}).length > 0 : typeof value === "string" && value !== "";
}

/** A dump to CSV holds nested values as JSON text. */
export function jsonIn(text: string): unknown {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}
