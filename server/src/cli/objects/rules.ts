// Applies the server's limits and collection definitions locally, so that an import fails before anything is sent.
import { hasReason, paginate } from "#sdk";
import { invalidField } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import {
  checkFields,
  Definition,
  entriesOf,
  type Fields,
  type Path,
  UNWRITTEN_ROOT,
  withDefaults,
} from "../../services/object-store/offline.js";
import { COLUMN_TYPE_OF, type Expectation } from "../records/index.js";
import type { Cli } from "../shell/context.js";

export class StoreRules {
  constructor(
    readonly limits: Limits,
    /** A key may write without being allowed to read. */
    readonly canRead: boolean,
    private readonly definitions: Definition[],
  ) {}

  static async load(cli: Cli): Promise<StoreRules> {
    const limits = (await cli.plinth.sites.getCaller({})).limits as Limits;
    const definitions: Definition[] = [];
    try {
      for await (const given of paginate(cli.plinth.objectStore.listDefinitions, {}, "definitions"))
        definitions.push(new Definition(given));
    } catch (error) {
      if (!hasReason(error, "SCOPE_MISSING")) throw error;
      cli.note("The key lacks objects:read, so no definition gives the columns' types or is checked in advance.");
      return new StoreRules(limits, false, []);
    }
    return new StoreRules(limits, true, definitions);
  }

  /** A header stands for the declared field of its name, in any letter case. */
  expectation(collection: Path | undefined): Expectation {
    const declared = [...((collection && this.covering(collection))?.fields.values() ?? [])];
    return (header) => {
      const found =
        declared.find(({ field }) => field.names[0] === header) ??
        declared.find(({ field }) => field.names[0]?.toLowerCase() === header.toLowerCase());
      if (!found) return undefined;
      const { field, rules } = found;
      return { name: field.names[0], type: rules.list || field.names.length > 1 ? "json" : COLUMN_TYPE_OF[rules.type] };
    };
  }

  /** Tells whether an object may refer to another. Without the definitions, that cannot be ruled out. */
  get mayHaveReferences(): boolean {
    return !this.canRead || this.definitions.some(({ references }) => references.length);
  }

  declares(collection: Path, name: string): boolean {
    return this.covering(collection)?.fields.has(JSON.stringify([name])) ?? false;
  }

  /** Returns the fields as the server would store them. */
  asStored(path: Path, given: Fields): Fields {
    return withDefaults(given, this.covering(path.up));
  }

  /** Throws if the server would refuse the object. Returns its unique values, which no other object may have. */
  check(path: Path, given: Fields): { value: Buffer; label: string }[] {
    this.checkJson(given, "", 1);
    const definition = this.covering(path.up);
    const fields = withDefaults(given, definition, this.limits);
    checkLimit(this.limits, "object_bytes", Buffer.byteLength(JSON.stringify(fields)), "the object's size as JSON");
    const row = { ...UNWRITTEN_ROOT, path: path.text, fields };
    checkFields(fields, definition, "");
    if (!definition) return [];
    // Unique indexes on built-in fields are left out, as the server assigns those values.
    return definition.indexes
      .filter((index) => index.unique && !index.fields.some(({ field }) => field.builtIn))
      .flatMap((index) => entriesOf(index, row, path.up, definition.collection))
      .flatMap(({ bytes, uniqueIn }) => (uniqueIn ? [{ value: bytes, label: uniqueIn.label }] : []));
  }

  private covering(collection: Path): Definition | undefined {
    return this.definitions.find((definition) => definition.collection.covers(collection));
  }

  private checkJson(value: unknown, field: string, depth: number): void {
    if (typeof value === "string") checkText(value, field);
    if (typeof value !== "object" || !value) return;
    checkLimit(this.limits, "json_depth", depth, "the object's depth");
    for (const [key, inner] of Object.entries(value)) {
      const name = field ? `${field}.${key}` : key;
      if (key === "__proto__") throw invalidField(name, "is a reserved name");
      checkText(key, name);
      this.checkJson(inner, name, depth + 1);
    }
  }
}

function checkText(text: string, field: string): void {
  if (text.includes("\0")) throw invalidField(field, "holds the character U+0000, which no text may");
  if (!text.isWellFormed()) throw invalidField(field, "holds half of a surrogate pair");
}
