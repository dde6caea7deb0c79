import { invalidField, quote } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { digest } from "../../lib/digest.js";

const MAX_NAME_BYTES = 200;
/** A path can be longer than an index allows. Past this many characters, a digest stands for the rest. */
export const KEY_CHARACTERS = 400;
export const ANY_ID = "*";
/** The name of a versioned collection starts with this, and has the other for each "/". No caller's name can hold either. */
export const [VERSIONED_MARK, VERSIONED_SLASH] = ["\u0001", "\u001f"];

/** A path alternates collection names and ids. In a pattern, an id may be "*". */
export class Path {
  readonly text: string;

  constructor(readonly parts: readonly string[]) {
    this.text = `/${parts.join("/")}`;
  }

  /** Parses a path without checks, because it was checked when it was stored. */
  static trusted(text: string): Path {
    // The id of a versioned object may hold slashes.
    const slash = text[1] === VERSIONED_MARK ? text.indexOf("/", 1) : -1;
    if (slash > 0) return new Path([text.slice(1, slash), text.slice(slash + 1)]);
    return new Path(text === "/" ? [] : text.slice(1).split("/"));
  }

  /** Returns the versioned collection (see versions/) of the names that start with a prefix. */
  static versioned(prefix: string): Path {
    return new Path([VERSIONED_MARK + prefix.replaceAll("/", VERSIONED_SLASH)]);
  }

  get isVersioned(): boolean {
    return this.text[1] === VERSIONED_MARK;
  }

  /** Callers know a versioned collection by its prefix, its objects by their names, and anything else by its path. */
  get label(): string {
    return this.isVersioned ? this.parts.join("").slice(1).replaceAll(VERSIONED_SLASH, "/") : this.text;
  }

  get isObject(): boolean {
    return this.parts.length % 2 === 0;
  }

  get isRoot(): boolean {
    return this.parts.length === 0;
  }

  get isPattern(): boolean {
    return !this.isVersioned && this.parts.includes(ANY_ID);
  }

  /** The last part is an object's id or a collection's name. */
  get last(): string {
    return this.parts.at(-1) ?? "";
  }

  /** One level up is an object's collection, or a collection's parent object. */
  get up(): Path {
    return new Path(this.parts.slice(0, -1));
  }

  /** Every path beneath this one starts with the prefix. */
  get prefix(): string {
    return this.isRoot ? "/" : `${this.text}/`;
  }

  get key(): string {
    if (this.text.length <= KEY_CHARACTERS) return this.text;
    const characters = [...this.text];
    if (characters.length <= KEY_CHARACTERS) return this.text;
    return characters.slice(0, KEY_CHARACTERS).join("") + digest(this.text).toString("hex");
  }

  /** The shape is a digest of the collection names alone, so all collections and objects of one pattern share it. */
  get shape(): Buffer {
    return digest(this.parts.filter((_, index) => index % 2 === 0).join("/"));
  }

  /** Tells whether each key directly beneath this path is a full path, so that the keys sort as the ids do. */
  get hasPlainKeys(): boolean {
    return !this.isPattern && this.prefix.length + MAX_NAME_BYTES < KEY_CHARACTERS;
  }

  child(...parts: string[]): Path {
    return new Path([...this.parts, ...parts]);
  }

  /** Tells whether this path or pattern matches everything that `other` does. */
  covers(other: Path): boolean {
    return this.agrees(other, (own, its) => own === ANY_ID || own === its);
  }

  overlaps(other: Path): boolean {
    return this.agrees(other, (own, its) => own === ANY_ID || its === ANY_ID || own === its);
  }

  private agrees({ parts }: Path, test: (own: string, its: string | undefined) => boolean): boolean {
    return this.parts.length === parts.length && this.parts.every((part, index) => test(part, parts[index]));
  }
}

export function parsePath(
  text: string,
  field: string,
  limits: Limits,
  { kind, pattern = false }: { kind?: "object" | "collection"; pattern?: boolean } = {},
): Path {
  if (!text.startsWith("/"))
    throw invalidField(field, `must start with "/", as "/Customers/c1" does, not ${quote(text)}`);
  let slashes = 0;
  for (let at = 0; at >= 0; at = text.indexOf("/", at + 1)) slashes++;
  checkLimit(limits, "path_depth", Math.ceil(slashes / 2), `the depth of ${field}`);
  const path = Path.trusted(text);
  for (const [index, part] of path.parts.entries()) {
    if (!(pattern && part === ANY_ID && index % 2 === 1)) checkName(part, field);
  }
  if (kind && path.isObject !== (kind === "object")) {
    const wanted =
      kind === "object" ? 'an object\'s path, such as "/Customers/c1"' : 'a collection\'s path, such as "/Customers"';
    throw invalidField(field, `must be ${wanted}, not ${quote(text)}`);
  }
  return path;
}

const FORBIDDEN_NAME = /^(\*|\.\.?)$|[\p{Cc}/]/u;

/** Tells whether a value can be a collection's name or an object's id. */
export const isName = (value: unknown): value is string =>
  typeof value === "string" &&
  value !== "" &&
  Buffer.byteLength(value) <= MAX_NAME_BYTES &&
  !FORBIDDEN_NAME.test(value);

/** Checks a collection's name or an object's id. */
export function checkName(name: string, field: string): string {
  const bytes = Buffer.byteLength(name);
  if (bytes === 0 || bytes > MAX_NAME_BYTES) {
    throw invalidField(field, `has a name or id of ${bytes} bytes; each must have 1 to ${MAX_NAME_BYTES}`);
  }
  if (FORBIDDEN_NAME.test(name)) {
    throw invalidField(
      field,
      `has the name or id ${quote(name)}; none is "*", "." or "..", or holds "/" or a control character`,
    );
  }
  return name;
}

/** Tells whether a value can be the id of a versioned object, which is the rest of its name. */
export const isVersionedId = (value: unknown): value is string =>
  typeof value === "string" && Buffer.byteLength(value) <= MAX_NAME_BYTES && !/\p{Cc}/u.test(value);

/** Checks the prefix of a versioned collection's names. */
export function checkPrefix(prefix: string, field: string): string {
  if (prefix && isVersionedId(prefix) && !prefix.startsWith("/")) return prefix;
  const rule = `1 to ${MAX_NAME_BYTES} bytes, no control character and no "/" first`;
  throw invalidField(field, `must be a prefix such as "articles/", with ${rule}, not ${quote(prefix)}`);
}
