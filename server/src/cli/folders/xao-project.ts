// An XAO project's folder holds its Config.pm, with the database's password, so it must not be taken for its templates.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../shell/failures.js";

const CONFIG_FILE = "objects/Config.pm";

export const isXaoProject = (folder: string): boolean => existsSync(join(folder, CONFIG_FILE));

/** `files` are the relative paths of what would be stored from the folder. */
export function refuseXaoProject(folder: string, files: string[]): void {
  const config = files.find((file) => `/${file}`.endsWith(`/${CONFIG_FILE}`));
  if (!config) return;
  const templates = join(folder, config.slice(0, -CONFIG_FILE.length), "templates");
  throw new UsageError(
    `${folder} holds an XAO project's code and secrets, such as ${config}. Did you mean ${templates}? Nothing was changed.`,
  );
}
