// A file's record as a user to import.
import { createHash } from "node:crypto";
import { type FieldDefinition, PortableUser, type UserType } from "#sdk";
import { isRecord } from "../../canonical.js";
import { COLUMN_TYPE_OF, type Expectation, FileFault, type FileRecord } from "../records/index.js";

export interface UserFlags {
  idColumn?: string;
  hashField?: string;
  drop?: string[];
  keep?: string[];
}

/** The values that are about the account, and are none of its fields. */
const ACCOUNT = {
  id: "text",
  password_hash: "text",
  disabled: "boolean",
  email_verified: "boolean",
  totp_secret: "text",
  backup_code_digests: "json",
} as const;
type AccountName = keyof typeof ACCOUNT;

/** "Password Hash", "passwordHash" and "password_hash" are one name. */
const bare = (name: string) => name.toLowerCase().replace(/[\s_-]/g, "");
const SECRET_NAME =
  /(passw(or)?[dt]|^(user)?pass|passphrase|pwd?|kennwort|motdepasse|contrase[ñn]a|senha|wachtwoord|hasło|пароль|hash|salt)(hash|digest)?$/;
const looksSecret = (name: string) => SECRET_NAME.test(bare(name));

export class UserReader {
  private readonly loginFields: string[];

  constructor(
    private readonly type: UserType,
    private readonly defined: FieldDefinition[],
    private readonly flags: UserFlags,
  ) {
    this.loginFields = type.loginFields.map(({ field }) => field);
  }

  readonly expect: Expectation = (header) => {
    if (this.isAmong(this.flags.drop, header)) return { type: "text" };
    const account = this.accountName(header);
    const takesPlainText = this.type.password?.legacySchemes.includes("PASSWORD_SCHEME_PLAINTEXT");
    if (account) return { type: ACCOUNT[account], isPassword: account === "password_hash" && takesPlainText };
    const field = this.defined.find(({ name }) => bare(name) === bare(header));
    if (field) return { name: field.name, type: field.list ? "json" : COLUMN_TYPE_OF[field.type] };
    const name = [...this.loginFields, this.type.emailField].find((login) => bare(login) === bare(header));
    if (name) return { name, type: "text" };
    return this.isIdColumn(header) ? { type: "text" } : undefined;
  };

  /** `place` names the record in a fault. No fault repeats a value, which may be a password. */
  read({ values, builtIn }: FileRecord, place: string): PortableUser {
    const refuse = (problem: string): never => {
      throw new FileFault(`${place}: ${problem}`);
    };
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
    const fields = Object.entries(stored?.fields ?? {}).filter(([name]) => !this.isAmong(this.flags.drop, name));
    for (const [name, value] of Object.entries(stored ? beside : values)) {
      if (this.isAmong(this.flags.drop, name)) continue;
      const special = this.accountName(name);
      if (special && account.get(special) !== undefined) refuse(`${special} is given twice. Leave one out with --drop`);
      if (special) account.set(special, value ?? undefined);
      else if (looksSecret(name) && !this.isAmong(this.flags.keep, name))
        refuse(
          `"${name}" would be stored as a field, which any reader of users sees. Pass --hash-field, --drop or --keep with that name`,
        );
      else fields.push([name, value]);
    }

    const text = (name: AccountName) => {
      const value = account.get(name) ?? "";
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
    if (!Array.isArray(digests) || digests.some((digest) => typeof digest !== "string"))
      refuse("backup_code_digests must be a list of texts");
    return PortableUser.create({
      user: {
        id:
          text("id") || this.idFor(new Map(fields)) || refuse(`it has no id, and no ${this.loginFields.join(" or ")}`),
        fields: Object.fromEntries(fields),
        createTime: time("createTime", stored?.createTime ?? builtIn["#create_time"]),
        updateTime: time("updateTime", stored?.updateTime ?? builtIn["#update_time"]),
      },
      passwordHash: text("password_hash"),
      disabled: flag("disabled"),
      emailVerified: flag("email_verified"),
      totpSecret: text("totp_secret"),
      backupCodeDigests: digests as string[],
    });
  }

  hasMadeId({ user }: PortableUser): boolean {
    return user?.id === this.idFor(new Map(Object.entries(user?.fields ?? {})));
  }

  /** Made from the login name, so that a second run finds the users of the first. */
  private idFor(fields: Map<string, unknown>): string | undefined {
    const name = this.loginFields.map((field) => fields.get(field)).find(Boolean);
    if (!name) return undefined;
    const folded = this.type.collation === "COLLATION_EXACT" ? String(name) : String(name).toLowerCase();
    return createHash("sha256").update(folded).digest("hex").slice(0, 24);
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

  private isAmong(names: string[] | undefined, name: string): boolean {
    return Boolean(names?.some((one) => bare(one) === bare(name)));
  }
}
