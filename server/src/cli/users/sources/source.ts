// A source turns the rows of another system's export into the columns that the import knows.
import { readBoolean } from "../../records/cells.js";
import { FileError } from "../../records/index.js";
import { bareName } from "../../records/secrets.js";

export type Values = Record<string, unknown>;

/** This is an account at a provider, under the source's name for the provider. */
export interface Link {
  provider: unknown;
  subject: unknown;
  email?: unknown;
}

/** A source takes these out of a row. What it leaves in the row becomes the user's fields. */
export interface SourceUser {
  id?: unknown;
  email?: unknown;
  hash?: unknown;
  disabled?: boolean;
  emailVerified?: boolean;
  links?: Link[];
  fields?: Values;
}

export interface Source {
  title: string;
  /** Tells whether only this system would have written the row. */
  recognizes(row: Row): boolean;
  /** These columns are secrets, or mean nothing outside the source. The pattern matches names without "_", in lower case. */
  dropped?: RegExp;
  /** Returns the id of the user to whom a row of a --join file belongs. Default: its `user_id`. */
  ownerOf?(row: Row): unknown;
  /** Returns undefined for a row that is no user. `joined` are the user's rows in the --join file. */
  read(row: Row, joined: Row[], context: SourceContext): SourceUser | undefined;
}

export interface SourceContext {
  firebase: FirebaseConfig | undefined;
  /** Counts the user for a note, in which "%" stands for the number of users. */
  count(note: string): void;
}

export interface FirebaseConfig {
  signerKey: Buffer;
  saltSeparator: Buffer;
  rounds: number;
  memoryCost: number;
}

/** A row's columns are found however they are spaced or capitalised. */
export class Row {
  private readonly cells = new Map<string, [name: string, value: unknown]>();

  constructor(values: Values) {
    this.add(values);
  }

  add(values: Values): void {
    for (const [name, value] of Object.entries(values)) {
      if (this.has(name)) throw new FileError(`"${name}" is given twice. Leave one out with --drop`);
      // Database tools write a missing value in these ways.
      if (![null, "", "NULL", "null", "\\N"].includes(value as string)) this.cells.set(bareName(name), [name, value]);
    }
  }

  get rest(): Values {
    return Object.fromEntries(this.cells.values());
  }

  has(...names: string[]): boolean {
    return names.some((name) => this.cells.has(bareName(name)));
  }

  /** Returns the value of the first of these columns that has one. */
  get(...names: string[]): unknown {
    return names.map((name) => this.cells.get(bareName(name))?.[1]).find((value) => value !== undefined);
  }

  /** Works like `get`, and removes all of the columns. */
  take(...names: string[]): unknown {
    const value = this.get(...names);
    for (const name of names) this.cells.delete(bareName(name));
    return value;
  }

  takeFlag(name: string): boolean | undefined {
    const value = this.take(name);
    const flag = value === undefined ? undefined : readBoolean(String(value));
    if (value !== undefined && flag === undefined) throw new FileError(`${name} must be true or false`);
    return flag;
  }

  /** A CSV file holds a nested value as JSON text. */
  takeJson(name: string): unknown {
    const value = this.take(name);
    try {
      return typeof value === "string" ? JSON.parse(value) : value;
    } catch {
      throw new FileError(`${name} cannot be read as JSON`);
    }
  }

  takeRows(name: string): Row[] {
    const list = this.takeJson(name) ?? [];
    if (!Array.isArray(list)) throw new FileError(`${name} must be a list`);
    return list.map((item) => new Row(Object(item)));
  }

  /** Tells whether the password's hash, under any of its usual names, matches. */
  hasHash(pattern: RegExp): boolean {
    return pattern.test(String(this.get("password_hash", "password")));
  }
}
