// Turns a version's text into its fields. A text never changes, so each reading applies the type's renames and defaults
// again. Reading never fails: what is wrong is reported beside the best fields that the text gives, and the caller
// decides whether that matters.
import { type FieldViolation, PlinthError, quote } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { withDefaults, withStoredTimes } from "../definitions/defaults.js";
import type { Definition } from "../definitions/definition.js";
import { type Move, withMove } from "../definitions/renames.js";
import { violationsOf } from "../definitions/rules.js";
import { reachedValues } from "../field-names.js";
import type { Fields } from "../objects.js";

/** A rename that a versioned collection has had. */
export interface PastRename extends Move {
  /** The earlier name was declared again at this time, so only the texts that were written before it are renamed. */
  until?: number;
}

export interface ReadVersion {
  fields: Fields;
  /** These keep the text from being read as it was meant. Their fields are "text", or start with "fields.". */
  problems: FieldViolation[];
}

export function readVersion(
  { text, writeTime }: { text: string; writeTime: number },
  definition: Definition,
  renames: PastRename[],
  limits: Limits,
): ReadVersion {
  const problems: FieldViolation[] = [];
  let fields = parseFields(text, limits, (description) =>
    problems.push({ field: "text", description, reason: "JSON" }),
  );
  function attempt(reason: string, change: () => Fields): void {
    try {
      fields = change();
    } catch (error) {
      if (!(error instanceof PlinthError)) throw error;
      const { field } = error.metadata;
      const description = field ? error.message.slice(field.length + 1) : `is too large: ${error.message}`;
      problems.push({ field: field ?? "text", description, reason });
    }
  }
  const written = fields;
  let ended: PastRename | undefined;
  for (const rename of renames.filter(({ until = Infinity }) => writeTime < until)) {
    const before = fields;
    attempt("RENAME", () => withMove(fields, rename));
    if (rename.until && fields !== before) ended ??= rename;
  }
  if (ended && !problems.length && !readsAlikeToday(written, fields, renames)) problems.push(oldMeaning(ended));
  attempt("SIZE", () => withDefaults(fields, definition, limits));
  attempt("SIZE", () => {
    checkLimit(limits, "object_bytes", Buffer.byteLength(text), "the size of an entry's text");
    return fields;
  });
  return { fields: withStoredTimes(fields, definition), problems };
}

/** Tells whether a text would give the same fields if it were saved again, when the ended renames no longer apply. */
function readsAlikeToday(written: Fields, renamed: Fields, renames: PastRename[]): boolean {
  try {
    return canonicalJson(renames.filter(({ until }) => !until).reduce(withMove, written)) === canonicalJson(renamed);
  } catch (error) {
    if (error instanceof PlinthError) return false;
    throw error;
  }
}

const oldMeaning = ({ parent, ownFrom, name }: PastRename): FieldViolation => ({
  field: `fields.${[...parent, ...ownFrom].join(".")}`,
  description: `still means ${quote(name)} in this version, so it cannot also name a new field; save and publish the entry with the fields that SearchContent returns for it, or give the new field another name`,
  reason: "RENAME",
});

/** Returns the rules that a version breaks. A draft may be incomplete, so only its types and names count. */
export function violationsOfVersion(
  { fields, problems }: ReadVersion,
  definition: Definition,
  isDraft: boolean,
): FieldViolation[] {
  if (problems.length) return problems;
  // A reference may have no declared type, and still holds only ids.
  const untyped = definition.references.flatMap(({ declared: { rules, field, name } }) => {
    const values = rules.type === "FIELD_TYPE_UNSPECIFIED" ? reachedValues(fields, field.names) : [];
    const isWrong = (rules.list ? values.flat() : values).some((value) => value !== null && typeof value !== "string");
    return isWrong ? [{ field: `fields.${name}`, description: "must hold an id, as text", reason: "TYPE" }] : [];
  });
  return [...violationsOf(fields, definition, "fields.", isDraft ? ["TYPE", "UNDECLARED"] : undefined), ...untyped];
}

function parseFields(text: string, limits: Limits, report: (problem: string) => void): Fields {
  let value: unknown;
  try {
    // An editor on Windows may have put a byte-order mark first.
    value = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    report(`must be a JSON object, as the item has a content type: ${(error as Error).message.toWellFormed()}`);
    return {};
  }
  const problem = isRecord(value) ? unstorable(value, limits) : "must be a JSON object, as the item has a content type";
  if (!problem) return value as Fields;
  report(problem);
  return {};
}

/** JSON can spell what neither an object's fields nor the database can hold. */
function unstorable(fields: Fields, limits: Limits): string | undefined {
  const isBroken = (text: string) => text.includes("\0") || !text.isWellFormed();
  let level: unknown[] = [fields];
  for (let depth = 1; level.length; depth++) {
    const next: unknown[] = [];
    for (const value of level) {
      if (typeof value === "string" && isBroken(value)) return "must hold no NUL character or half of a surrogate pair";
      if (typeof value === "number" && !Number.isFinite(value)) return "holds a number that is too large";
      if (typeof value !== "object" || !value) continue;
      if (depth > limits.json_depth) return `is nested more deeply than the limit json_depth, ${limits.json_depth}`;
      if (Object.hasOwn(value, "__proto__")) return 'has the reserved key "__proto__"';
      if (Array.isArray(value)) for (const element of value) next.push(element);
      else for (const [key, inner] of Object.entries(value)) next.push(key, inner);
    }
    level = next;
  }
  return undefined;
}
