import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { StoredTemplate } from "./stored.js";

/** Loads the files of server/assets/templates, by their paths there. A file's final line break is dropped. */
export function builtInTemplates(): Map<string, StoredTemplate> {
  const folder = fileURLToPath(new URL("../../../../assets/templates", import.meta.url));
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const entries = files.map(({ parentPath, name }) => {
    const file = join(parentPath, name);
    const path = `/${relative(folder, file).replaceAll(sep, "/")}`;
    const text = readFileSync(file, "utf8").replace(/\r?\n$/, "");
    return [path, new StoredTemplate({ path, text, escaping: "explicit", syntax: "xao" })] as const;
  });
  return new Map(entries);
}
