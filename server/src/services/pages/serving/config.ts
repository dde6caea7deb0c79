// Reads the keys of a site's config that decide how it is served. They have XAO's names and shapes.
import { LRUCache } from "lru-cache";
import { RE2JS, RE2JSException } from "re2js";
import { PlinthError, quote } from "../../../api/errors.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { encodingNamed } from "../../../lib/text/decode.js";
import { pageAt } from "../templates/paths.js";
import { isTrue } from "../text/text.js";

/** A page object and its arguments. `key` is where the config names it. */
export interface ConfiguredObject {
  key: string;
  name: string;
  args: Record<string, unknown>;
}

const ALWAYS_DENIED = { "/bits/": true, "/CVS/": true };
const patterns = new LRUCache<string, RE2JS>({ max: 1000 });

export const invalidConfig = (key: string, problem: string): PlinthError =>
  new PlinthError("TEMPLATE_INVALID", `${key} in the site's config ${problem}`);

/** Converts a JSON value to the text that Perl would have had. */
export const asText = (value: unknown): string =>
  typeof value === "object" || value === undefined || value === false ? "" : String(value === true ? 1 : value);

export class ServingConfig {
  private readonly config: Record<string, unknown>;

  constructor(config: unknown) {
    this.config = isRecord(config) ? config : {};
  }

  /** Returns the standard name of the site's charset, or "" if it has none. */
  get charset(): string {
    const label = asText(this.config.charset);
    const name = label && encodingNamed(label);
    if (name === undefined) throw invalidConfig("charset", `must be an encoding such as UTF-8, not ${quote(label)}`);
    return name;
  }

  /** Returns the user types whose users are editors, each with the field that must be true, if there is one. */
  get editors(): { type: string; field: string }[] {
    return this.list("editors").map((entry) => {
      const { type, field = "", ...others } = isRecord(entry) ? entry : { type: entry };
      if (typeof type === "string" && typeof field === "string" && !Object.keys(others).length) return { type, field };
      throw invalidConfig("editors", 'must hold user types, such as "staff" or {"type": "user", "field": "is_editor"}');
    });
  }

  isDenied(path: string): boolean {
    const table = Object.entries({ ...ALWAYS_DENIED, ...this.table("path_deny_table") });
    return table.some(([pattern, on]) => isTrue(asText(on)) && compiled(pattern).matcher(path).find());
  }

  writesOnGet(path: string): boolean {
    return this.list("write_on_get").some((entry) => {
      if (typeof entry !== "string" || !/^\/[^*?]*(?:(?<=\/)\*)?$/.test(entry))
        throw invalidConfig("write_on_get", 'must hold paths, such as "/logout.html" or "/admin/*"');
      return entry.endsWith("*") ? path.startsWith(entry.slice(0, -1).normalize("NFC")) : path === pageAt(entry);
    });
  }

  hooks(key: "auto_before" | "auto_after"): ConfiguredObject[] {
    const list = this.list(key);
    return Array.from({ length: Math.ceil(list.length / 2) }, (_, index) => {
      const [name, args] = [list[2 * index], list[2 * index + 1] ?? {}];
      if (typeof name === "string" && isRecord(args)) return { key, name, args };
      throw invalidConfig(key, 'must be a list of names and arguments, such as ["Page", {"path": "/bits/top"}]');
    });
  }

  table(key: string): Record<string, unknown> {
    const value = this.config[key] ?? {};
    if (!isRecord(value)) throw invalidConfig(key, "must be an object");
    return value;
  }

  private list(key: string): unknown[] {
    const value = this.config[key] ?? [];
    if (!Array.isArray(value)) throw invalidConfig(key, "must be a list");
    return value;
  }
}

/** RE2 matches in linear time, whatever a visitor sends. */
function compiled(pattern: string): RE2JS {
  try {
    // Perl prints a compiled pattern as (?^flags:…), where "u" is a flag that RE2 has no need for.
    const portable = () => pattern.replace(/\(\?\^(\w*):/g, (_, flags: string) => `(?${flags.replace("u", "")}:`);
    const result = patterns.get(pattern) ?? RE2JS.compile(portable());
    patterns.set(pattern, result);
    return result;
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    throw invalidConfig("path_deny_table", `has ${quote(pattern)}, which is not an RE2 pattern: ${error.message}`);
  }
}
