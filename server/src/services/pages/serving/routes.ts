// Decides what answers a visitor's path, in XAO's order: a denial, a mapping, a template, and then a public file.
import { quote } from "../../../api/errors.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { isFragment, isPath, pageAt } from "../templates/paths.js";
import type { TemplateSet } from "../templates/sets.js";
import { asText, type ConfiguredObject, invalidConfig, type ServingConfig } from "./config.js";

/** Templates read this as the clipboard's `pagedesc`. */
export interface PageDescription {
  type: "xaoweb";
  objname: string;
  /** For a mapped object, this is what follows `prefix`, without a leading slash. */
  path: string;
  prefix: string;
  fullpath: string;
}

export type PageRoute =
  | { kind: "template" | "missing"; page: PageDescription }
  | { kind: "object"; page: PageDescription; object: ConfiguredObject; isRaw: boolean };

export type Route =
  | PageRoute
  | { kind: "denied" }
  | { kind: "folder" }
  | { kind: "file"; path: string; directory: string; headers: Record<string, string> };

const TABLE = "path_mapping_table";

export function findRoute(input: string, config: ServingConfig, templates: TemplateSet, hasFile: boolean): Route {
  const asked = `/${input}`.replace(/\/+/g, "/");
  const path = pageAt(asked);
  if (!isPath(path) || isFragment(path) || config.isDenied(path) || (asked !== path && config.isDenied(asked)))
    return { kind: "denied" };
  const route = lookUp(path, config, templates, hasFile);
  if (route.kind === "file" || route.kind === "denied" || (route.kind === "object" && route.isRaw)) return route;
  if (/\.\w+$/.test(path)) return route;
  const { kind } = lookUp(`${path}/index.html`, config, templates, false);
  return kind === "template" || kind === "object" ? { kind: "folder" } : route;
}

function lookUp(path: string, config: ServingConfig, templates: TemplateSet, hasFile: boolean): Route {
  const publicFile = hasFile && ({ kind: "file", path, directory: "", headers: {} } as const);
  const { prefix, mapping } = findMapping(path, config.table(TABLE));
  const key = `${TABLE}[${quote(prefix || "/")}]`;
  const { type = "xaoweb", objname, objargs = {}, ...options } = asRecord(mapping, key);
  if (type === "external") return publicFile || { kind: "denied" };
  if (type === "maptodir")
    return { kind: "file", path, directory: asText(options.directory) || ".", headers: fileHeaders(options) };
  if (type === "xaoweb") {
    if (typeof objname !== "string" || !isRecord(objargs))
      throw invalidConfig(key, "must have an object's name as objname, and may have an object as objargs");
    const page = { type, objname, path: path.slice(prefix.length + 1), prefix, fullpath: path } as const;
    // A mapping to Page lets the visitor name the template.
    if (objname === "Page" && !objargs.path && !objargs.template && isFragment(`/${page.path}`))
      return { kind: "denied" };
    return { kind: "object", page, object: { key, name: objname, args: objargs }, isRaw: options.urlstyle === "raw" };
  }
  if (type !== "default") throw invalidConfig(key, "must have the type xaoweb, default, maptodir or external");
  if (templates.find(path)) return { kind: "template", page: describeTemplate(path) };
  return publicFile || { kind: "missing", page: { ...describeTemplate(path), objname: "Default", prefix: "" } };
}

export const describeTemplate = (path: string): PageDescription => ({
  type: "xaoweb",
  objname: "Page",
  path,
  prefix: path.slice(0, path.lastIndexOf("/")),
  fullpath: path,
});

/** Finds the longest run of whole segments that the table has, with or without a slash at either end. */
function findMapping(path: string, table: Record<string, unknown>): { prefix: string; mapping: unknown } {
  const mappings = new Map(Object.entries(table).map(([key, value]) => [bare(key), value]));
  for (let end = path.length; end >= 0; end = end ? path.lastIndexOf("/", end - 1) : -1) {
    const prefix = path.slice(0, end);
    const mapping = mappings.get(prefix.slice(1)) ?? undefined;
    if (mapping !== undefined) return { prefix, mapping };
  }
  return { prefix: "", mapping: "" };
}

const bare = (key: string) => key.normalize("NFC").replace(/^\/|\/$/g, "");

/** Expands the short forms of a mapping: "Name", and ["Name", "argument", "value", …]. */
function asRecord(mapping: unknown, key: string): Record<string, unknown> {
  if (isRecord(mapping)) return mapping;
  const [objname, ...rest] = [mapping].flat();
  if (!objname) return { type: "default" };
  if (rest.length % 2) throw invalidConfig(key, "has an argument without a value");
  const pairs = rest.flatMap((name, index) => (index % 2 ? [] : [[name, rest[index + 1]]]));
  return { objname, objargs: Object.fromEntries(pairs) };
}

function fileHeaders({ max_age, headers }: Record<string, unknown>): Record<string, string> {
  const own = Object.entries(isRecord(headers) ? headers : {}).map(([name, value]) => [name, asText(value)]);
  return { ...(asText(max_age) && { "cache-control": `max-age=${asText(max_age)}` }), ...Object.fromEntries(own) };
}
