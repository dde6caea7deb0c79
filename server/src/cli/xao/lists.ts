// A list of XAO becomes a collection. Its definition starts as strict as XAO's structure, and the survey loosens each rule
// that the data breaks, so that no object is lost to a rule which MySQL did not enforce.

import { CollectionDefinition, FieldDefinition } from "#gen/object_store.js";
import { isUnsafe } from "../../api/exact-numbers.js";
import { countCodePoints } from "../../lib/text/code-points.js";
import { Definition, entriesOf, idOf, Path, UNWRITTEN_ROOT } from "../../services/object-store/offline.js";
import { SecretFilter } from "../records/secrets.js";
import type { FieldRecord, ListRecord, ObjectRecord, Values } from "./dump.js";
import type { Job } from "./job.js";
import { convert, isNumeric, notText } from "./values.js";

const UNDECLARED: FieldRecord = { type: "real" };

export class List {
  readonly path: Path;
  /** These fields hold credentials, and are stored in no object. */
  readonly withheld = new Set<string>();
  /** The objects of a list with another role are not stored as objects. */
  role: "objects" | "content" | "withheld" = "objects";
  private readonly rules = new Map<string, FieldDefinition>();
  private readonly secrets: SecretFilter;
  private strictDefinition: Definition | undefined;

  constructor(
    private readonly job: Job,
    readonly record: ListRecord,
  ) {
    this.path = Path.trusted(record.path);
    this.secrets = new SecretFilter({ keep: job.flags.keep }, "objects");
    for (const [name, field] of Object.entries(this.fields))
      if (/^[A-Za-z]\w*$/.test(name)) this.rules.set(name, rulesOf(name, field, job.encoding));
    Object.assign(this.rules.get(record.key ?? "") ?? {}, { defaultValue: undefined });
  }

  /** XAO shows an object's id as a field too, under the name of the list's key. */
  get fields(): Record<string, FieldRecord> {
    const { key, key_charset, fields } = this.record;
    return key ? { ...fields, [key]: { type: "text", charset: key_charset } } : fields;
  }

  /** Tells whether the ids are themselves credentials, as in a list whose key is "session_id". */
  get hasSecretIds(): boolean {
    return this.isSecret(this.record.key ?? "", "id");
  }

  /** Returns the fields to store. Where a value is not kept exactly, a second field has its bytes. */
  fieldsOf({ path, fields }: ObjectRecord, onInexact?: (name: string) => void): Values {
    const { key, fields: declared } = this.record;
    const entries: [string, unknown][] = key ? [[key, idOf(path)]] : [];
    for (const [name, given] of Object.entries(fields)) {
      if (this.withheld.has(name)) continue;
      const { value, original } = convert(given, declared[name] ?? UNDECLARED, this.job.encoding);
      entries.push([name, value]);
      if (original === undefined) continue;
      entries.push([`${name}.base64`, original]);
      onInexact?.(name);
    }
    return Object.fromEntries(entries);
  }

  /** Looks at one object before anything is written, to find the secrets and the broken rules. */
  survey(object: ObjectRecord): Values {
    const { report, encoding } = this.job;
    const fields = this.fieldsOf(object, (name) =>
      report.add(
        "data",
        `${this.label(name)} has ${notText(encoding)}. The field ${name}.base64 has the bytes.`,
        object.path,
      ),
    );
    for (const [name, value] of Object.entries(fields)) {
      const rules = this.rules.get(name);
      if (name in this.record.fields && this.isSecret(name, value)) this.withhold(name);
      else if (rules && value !== null) this.loosen(rules, value, object.path);
    }
    this.surveyUniqueValues(object.path, fields);
    return fields;
  }

  withhold(name: string): void {
    this.withheld.add(name);
    const message = "These fields look like credentials. If one is not, pass --keep with its name.";
    this.job.report.add("secret", message, this.label(name));
  }

  /** Returns the definition that all of the dump's objects meet, and reports what it cannot express. */
  definition(): CollectionDefinition {
    const { report, limits } = this.job;
    const all = [...this.rules.values()].filter(({ name }) => !this.withheld.has(name));
    for (const { name } of all) {
      const { type } = this.fields[name] as FieldRecord;
      if (type === "blob") report.add("data", "These blobs are stored as base64 text.", this.label(name));
    }
    if (this.path.isRoot) {
      for (const { name } of all.filter(({ displayDecimals }) => displayDecimals))
        report.add("data", "The root has no definition, so these numbers print without trailing zeros.", `/${name}`);
      return CollectionDefinition.create();
    }
    if (/AUTOINC|DATE|GMTIME/.test(this.record.key_format ?? ""))
      report.add("setting", "New objects of these lists get Plinth's ids, not those of key_format.", this.path.text);
    const fields = all.slice(0, limits.named_fields);
    for (const { name } of all.slice(fields.length))
      report.add(
        "data",
        `These fields are stored, but not declared, as a definition has at most ${fields.length}.`,
        this.label(name),
      );
    const indexed = fields.filter((field) => field.indexed || field.uniquePerParent);
    indexed.sort((a, b) => Number(b.uniquePerParent) - Number(a.uniquePerParent));
    for (const field of indexed.slice(limits.definition_indexes)) {
      Object.assign(field, { indexed: false, uniquePerParent: false });
      report.add(
        "data",
        `These fields lose their indexes, as a definition has at most ${limits.definition_indexes}.`,
        this.label(field.name),
      );
    }
    return CollectionDefinition.fromPartial({ collection: this.path.text, fields });
  }

  private label(name: string): string {
    return `${this.path.isRoot ? "" : `${this.path.text}/*`}/${name}`;
  }

  private isSecret(name: string, value: unknown): boolean {
    return value !== 0 && this.secrets.finds(name, value);
  }

  private loosen(rules: FieldDefinition, value: unknown, path: string): void {
    const { report } = this.job;
    const field = this.fields[rules.name] as FieldRecord;
    const fits = field.type === "integer" ? Number.isInteger(value) : typeof value === "number";
    if (isNumeric(field) && !fits) {
      rules.type = "FIELD_TYPE_UNSPECIFIED";
      const message = `${this.label(rules.name)} is declared without a type, as some values are beyond 2^53 or are no ${field.type}s. Large ones are stored as text, with all their digits.`;
      report.add("data", message, path);
    }
    const drop = (rule: "maxLength" | "minValue" | "maxValue") => {
      rules[rule] = undefined;
      report.add("data", `${this.label(rules.name)} loses its ${rule.toLowerCase()}, which the data breaks.`, path);
    };
    if (typeof value === "string" && countCodePoints(value) > (rules.maxLength ?? Infinity)) drop("maxLength");
    if (typeof value === "number" && value < (rules.minValue ?? value)) drop("minValue");
    if (typeof value === "number" && value > (rules.maxValue ?? value)) drop("maxValue");
  }

  private surveyUniqueValues(path: string, fields: Values): void {
    if (this.path.isRoot) return;
    const unique = [...this.rules.values()].filter((rules) => rules.uniquePerParent);
    this.strictDefinition ??= new Definition(
      CollectionDefinition.fromPartial({ collection: this.path.text, fields: unique }),
    );
    for (const index of this.strictDefinition.indexes)
      for (const { bytes, uniqueIn } of entriesOf(
        index,
        { ...UNWRITTEN_ROOT, path, fields },
        Path.trusted(path).up,
        this.path,
      )) {
        if (!uniqueIn || !this.job.marks.set(`unique ${bytes.toString("hex")}`, "taken")) continue;
        Object.assign(this.rules.get(index.label) ?? {}, { uniquePerParent: false, indexed: true });
        this.job.report.add(
          "data",
          `${this.label(index.label)} is not declared unique, as these objects repeat another's value.`,
          path,
        );
      }
  }
}

function rulesOf(name: string, field: FieldRecord, encoding: string): FieldDefinition {
  const safe = (bound: unknown) => (typeof bound === "number" && !isUnsafe(bound) ? bound : undefined);
  const given = convert(field.default, field, encoding).value;
  const common = { name, uniquePerParent: Boolean(field.unique), indexed: Boolean(field.index) && !field.unique };
  if (isNumeric(field)) {
    const [minValue, maxValue] = [safe(field.minvalue), safe(field.maxvalue)];
    const wanted = safe(given) ?? 0;
    return FieldDefinition.fromPartial({
      ...common,
      type: field.type === "integer" ? "FIELD_TYPE_INTEGER" : "FIELD_TYPE_REAL",
      displayDecimals: field.type === "real" ? safe(field.scale) || undefined : undefined,
      minValue,
      maxValue,
      defaultValue: Math.min(Math.max(wanted, minValue ?? wanted), maxValue ?? wanted),
    });
  }
  const isBinary = field.type === "blob" || (field.charset ?? "binary") === "binary";
  const defaultValue = String(given ?? "");
  const maxLength = field.type === "blob" ? undefined : safe(field.maxlength);
  return FieldDefinition.fromPartial({
    ...common,
    type: "FIELD_TYPE_TEXT",
    collation: isBinary ? "COLLATION_UNSPECIFIED" : "COLLATION_IGNORE_CASE_AND_ACCENTS",
    wordsIndexed: field.type === "words",
    maxLength: maxLength && maxLength >= countCodePoints(defaultValue) ? maxLength : undefined,
    defaultValue,
  });
}

/** Holds a dump's lists by their patterns. The root's own fields are the list "/". */
export class Lists extends Map<string, List> {
  static of(job: Job): Lists {
    const records = [{ path: "/", fields: {} }, ...job.dump.lists];
    return new Lists(records.map((record) => [record.path, new List(job, record)]));
  }

  /** Finds the list of an object's path. */
  holding(path: string): List | undefined {
    const parts = path.split("/");
    if (path === "/") return this.get("/");
    if (parts.length % 2 === 0) return undefined;
    return this.get(
      parts
        .slice(0, -1)
        .map((part, at) => (at && at % 2 === 0 ? "*" : part))
        .join("/"),
    );
  }

  /** Finds the list of a collection's path as a config spells it. */
  at(uri: unknown): List | undefined {
    return typeof uri === "string" ? this.holding(`${tidyUri(uri)}/*`) : undefined;
  }

  /** Gives a list and all lists beneath it a role. */
  assign(list: List, role: List["role"]): void {
    for (const other of this.values())
      if (other === list || other.path.text.startsWith(list.path.prefix)) other.role = role;
  }
}

export const tidyUri = (uri: string): string => `/${uri.split("/").filter(Boolean).join("/")}`;
