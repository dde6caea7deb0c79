import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { asSaved, type SavedRow } from "./rows.js";

/** Loads the files of server/assets/templates, sorted by their paths there. A file's final line break is dropped. */
export function builtInTemplates(): SavedRow[] {
  const folder = fileURLToPath(new URL("../../../../assets/templates", import.meta.url));
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const rows = files.map(({ parentPath, name }) => {
    const file = join(parentPath, name);
    const path = `/${relative(folder, file).replaceAll(sep, "/")}`;
    const text = readFileSync(file, "utf8").replace(/\r?\n$/, "");
    return asSaved({ path, text, escaping: "explicit", syntax: "xao" });
  });
  return rows.sort((a, b) => (a.path < b.path ? -1 : 1));
}
