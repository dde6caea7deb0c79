import type { Caller } from "../../api/caller.js";
import { requirePath } from "../../api/key-paths.js";
import { limitExceeded } from "../../api/limits.js";

/** A key has at most this many paths, as each is checked at every call. */
const MAX_PATHS = 100;

/** Throws if the text is no path or pattern of the store. */
export type CheckPath = (text: string, field: string) => void;

/** Returns a new key's paths, which are no wider than its maker's. An empty list stands for the whole site. */
export function grantedPaths(caller: Caller, paths: string[], checkPath: CheckPath): string[] {
  if (!paths.length) return [...(caller.paths ?? [])];
  if (paths.length > MAX_PATHS) throw limitExceeded("key_paths", MAX_PATHS, paths.length, "the number of paths");
  for (const [index, path] of paths.entries()) {
    checkPath(path, `paths[${index}]`);
    requirePath(caller, path, `granting paths[${index}]`);
  }
  return paths.includes("/") ? [] : [...new Set(paths)];
}
