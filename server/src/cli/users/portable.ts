// Turns a file's record into a user to import.

import { type FieldDefinition, PortableUser, type UserType } from "#sdk";
import { digest } from "../../lib/digest.js";
import { isRecord } from "../../lib/json/is-record.js";
import { checkIdentities, hexSchemeOf, hexToBase64 } from "../../services/identity/offline.js";
import { COLUMN_TYPE_OF, type Expectation, FileError, type FileRecord } from "../records/index.js";
import { bareName as bare, includesName, isPasswordName, SecretFilter } from "../records/secrets.js";
import { blocksLogin, isAccessColumn } from "./access-columns.js";
import { credentialsIn, readCredentials } from "./credentials.js";
import type { UserFlags } from "./flags.js";
import { checkPrivileges, readFlags } from "./privileges.js";
import { type Notes, SOURCE_TEXT } from "./sources/index.js";

type Fields = Record<string, unknown>;

/** These columns belong to the account, and are not stored as the user's fields. */
const ACCOUNT = {
  id: "text",
  password_hash: "text",
  disabled: "boolean",
  email_verified: "boolean",
  totp_secret: "text",
  backup_code_digests: "json",
} as const;
type AccountName = keyof typeof ACCOUNT;

function refuse(problem: string): never {
  throw new FileError(problem);
}

export class UserReader {
  private readonly loginFields: string[];
  private readonly secrets: SecretFilter;

  constructor(
    readonly type: UserType,
    readonly defined: FieldDefinition[],
    private readonly flags: UserFlags,
    private readonly notes: Notes,
  ) {
    this.loginFields = type.loginFields.map(({ field }) => field);
    this.secrets = new SecretFilter(flags, "users");
  }

  readonly expect: Expectation = (header) => {
    if (includesName(this.flags.drop, header)) return { type: "text" };
    const account = this.accountName(header);
    const takesPlainText = this.type.password?.legacySchemes.includes("PASSWORD_SCHEME_PLAINTEXT");
    if (account) return { type: ACCOUNT[account], isPassword: account === "password_hash" && takesPlainText };
    const field = this.defined.find(({ name }) => bare(name) === bare(header));
    if (field) return { name: field.name, type: field.list ? "json" : COLUMN_TYPE_OF[field.type] };
    const name = [...this.loginFields, this.type.emailField].find((login) => bare(login) === bare(header));
    if (name) return { name, type: "text" };
    return this.isIdColumn(header) || isPasswordName(header) || SOURCE_TEXT.test(bare(header))
      ? { type: "text" }
      : undefined;
  };

  /** No error repeats a value, which may be a password. `isConverted` says that a source has prepared the record. */
  read({ values, builtIn }: FileRecord, isConverted: boolean): PortableUser {
    // ExportUsers gives the user as an object of its own.
    const { user: exported, ...beside } = values;
    const stored = isRecord(exported) && isRecord(exported.fields) ? exported : undefined;
    const { idColumn } = this.flags;
    if (idColumn !== undefined && (stored || builtIn["#path"]))
      refuse("--id-column does not apply to a user that has its path");
    const id =
      idColumn === undefined
        ? (stored?.id ?? builtIn["#id"] ?? builtIn["#path"]?.split("/").at(-1))
        : Object.entries(values).find(([name]) => this.isIdColumn(name))?.[1];
    if (idColumn !== undefined && (id ?? "") === "") refuse(`"${idColumn}" has no value, and is the --id-column`);
    const account = new Map<AccountName, unknown>([["id", id]]);
    const credentials: Record<string, Fields[]> = {};
    const entries = Object.entries(stored?.fields ?? {});
    for (const [name, value] of Object.entries(stored ? beside : values)) {
      if (includesName(this.flags.drop, name)) continue;
      const list = credentialsIn(name, value, Boolean(stored));
      const special = this.accountName(name);
      if (special && account.get(special) !== undefined) refuse(`${special} is given twice. Leave one out with --drop`);
      if (special) account.set(special, value ?? undefined);
      else if (list) credentials[bare(name)] = list;
      else entries.push([name, value]);
    }
    const fields = this.secrets.drop(Object.fromEntries(entries));
    // A record with both times is from an export, and only restores what was stored before.
    const isExported = Boolean(stored?.createTime && stored.updateTime);
    if (!isExported) {
      this.secrets.check(fields);
      if (isConverted) readFlags(fields);
      checkPrivileges(fields, this.type, this.flags.keep, this.notes.count);
      if (!this.loginFields.some((field) => hasLoginName(fields, field))) {
        const lack = this.loginFields.join(" or ");
        // Other systems have guests, and users who log in only through a provider or by phone.
        if (isConverted && !account.get("password_hash")) this.notes.count(`No ${lack} is given for %.`);
        else
          refuse(
            `the user has no ${lack}, and so could not log in. Rename the column that holds it, or choose a --user-type with other login_fields`,
          );
      }
    }
    const isBlocked = this.isBlocked(
      stored ? (stored.fields as Fields) : values,
      isExported || !!account.get("disabled"),
    );

    const text = (name: AccountName) => {
      const given = account.get(name) ?? "";
      // MongoDB, and so Auth0, exports an id as {"$oid": "…"}.
      const value = name === "id" && isRecord(given) ? given.$oid : given;
      const isText = typeof value === "string" || (name === "id" && Number.isSafeInteger(value));
      return isText ? String(value) : refuse(`${name} must be text`);
    };
    const flag = (name: AccountName) => {
      const value = account.get(name) ?? false;
      return typeof value === "boolean" || value === 0 || value === 1
        ? Boolean(value)
        : refuse(`${name} must be true or false`);
    };
    const time = (name: string, given: unknown) => {
      if (given === undefined) return undefined;
      const date = new Date(String(given));
      const isValid = /^\d{4}-.*(Z|[+-]\d\d:\d\d)$/.test(String(given)) && !Number.isNaN(date.getTime());
      return isValid ? date : refuse(`${name} must be a time with its zone`);
    };
    const digests = account.get("backup_code_digests") ?? [];
    if (!Array.isArray(digests) || digests.some((one) => typeof one !== "string"))
      refuse("backup_code_digests must be a list of texts");
    const hasSalt = Object.keys(values).some((name) => /salt$/i.test(name));
    const { identities, passkeys } = readCredentials(credentials);
    return PortableUser.create({
      identities: checkIdentities(this.type.providers, identities),
      passkeys,
      user: {
        id: text("id") || this.idFor(fields) || refuse(`it has no id, and no ${this.loginFields.join(" or ")}`),
        fields,
        createTime: time("createTime", stored?.createTime ?? builtIn["#create_time"]),
        updateTime: time("updateTime", stored?.updateTime ?? builtIn["#update_time"]),
      },
      passwordHash: hasSalt ? text("password_hash") : this.withScheme(text("password_hash")),
      disabled: flag("disabled") || isBlocked,
      emailVerified: flag("email_verified") || Boolean(this.flags.emailVerified && fields[this.type.emailField]),
      totpSecret: text("totp_secret"),
      backupCodeDigests: digests as string[],
    });
  }

  /** Takes a hex digest for the usual one of its length, unless the type says which old hashes there are. */
  private withScheme(hash: string): string {
    const scheme = hexSchemeOf(hash);
    if (!scheme || this.type.password?.legacySchemes.length) return hash;
    this.notes.count(`The hash is read as ${scheme.toUpperCase()} with no salt for %. Try a login.`);
    return `$${scheme}$$${hexToBase64(hash)}`;
  }

  hasMadeId({ user }: PortableUser): boolean {
    return user?.id === this.idFor(user?.fields ?? {});
  }

  /** Returns whether a --disable-by column blocks the user. Unless `isSettled`, any other blocking column is an error. */
  private isBlocked(values: Fields, isSettled: boolean): boolean {
    const { disableBy, keep, drop } = this.flags;
    const blocking = Object.keys(values).filter((name) => isAccessColumn(name) && blocksLogin(name, values[name]));
    if (blocking.some((name) => includesName(disableBy, name))) return true;
    const unhandled = blocking.find(
      (name) => !this.accountName(name) && !includesName(keep, name) && !includesName(drop, name),
    );
    if (!unhandled || isSettled) return false;
    return refuse(
      `"${unhandled}" seems to bar the user from logging in, which a field does not. Pass --disable-by with that name to disable such users, or --keep to let them in`,
    );
  }

  /** The id is derived from the login name, so that a second run finds the users of the first. */
  private idFor(fields: Fields): string | undefined {
    const name = this.loginFields.map((field) => fields[field]).find(Boolean);
    if (!name) return undefined;
    const folded = this.type.collation === "COLLATION_EXACT" ? String(name) : String(name).toLowerCase();
    return digest(folded, 12).toString("hex");
  }

  private accountName(header: string): AccountName | undefined {
    if (this.flags.hashField && bare(header) === bare(this.flags.hashField)) return "password_hash";
    const found = (Object.keys(ACCOUNT) as AccountName[]).find((name) => bare(name) === bare(header));
    return found === "id" && this.flags.idColumn !== undefined ? undefined : found;
  }

  private isIdColumn(header: string): boolean {
    const { idColumn } = this.flags;
    return idColumn !== undefined && bare(header) === bare(idColumn) && !this.accountName(header);
  }
}

/** Every user has an id, and a name in a child object is imported after the user. */
function hasLoginName(fields: Fields, loginField: string): boolean {
  if (loginField === "#id" || loginField.includes("/")) return true;
  const nested = loginField
    .split(".")
    .reduce<unknown>((value, name) => (isRecord(value) ? value[name] : undefined), fields);
  return String(fields[loginField] ?? nested ?? "").trim() !== "";
}
