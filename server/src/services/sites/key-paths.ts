import type { CreateApiKeyRequest } from "#gen/sites.js";
import type { Caller } from "../../api/caller.js";
import { invalidField } from "../../api/errors.js";
import { requirePath } from "../../api/key-paths.js";
import { limitExceeded } from "../../api/limits.js";
import { expandScopes } from "../../api/scopes.js";

/** A key has at most this many paths, as each is checked at every call. */
const MAX_PATHS = 100;

/** These scopes reach every user, and any collection can be made one of users. So a key with paths never has them. */
const SITE_WIDE_SCOPES = ["identity:admin", "identity:recover"];

/** Returns all that a key's scopes grant. With paths, "*" grants every scope that such a key can have. */
export function scopesOfKey({ scopes, paths }: { scopes: string[]; paths: string[] }): Set<string> {
  const expanded = expandScopes(scopes);
  if (paths.length) for (const scope of SITE_WIDE_SCOPES) expanded.delete(scope);
  return expanded;
}

/** Throws if the text is no path or pattern of the store. */
export type CheckPath = (text: string, field: string) => void;

/** Returns a new key's paths, which are no wider than its maker's. An empty list stands for the whole site. */
export function grantedPaths(caller: Caller, { paths, scopes }: CreateApiKeyRequest, checkPath: CheckPath): string[] {
  if (!paths.length) return [...(caller.paths ?? [])];
  if (paths.length > MAX_PATHS) throw limitExceeded("key_paths", MAX_PATHS, paths.length, "the number of paths");
  for (const [index, path] of paths.entries()) {
    checkPath(path, `paths[${index}]`);
    requirePath(caller, path, `granting paths[${index}]`);
  }
  if (paths.includes("/")) return [];
  const siteWide = scopes.find((scope) => SITE_WIDE_SCOPES.includes(scope));
  if (siteWide) throw invalidField("paths", `cannot limit the scope ${siteWide}; give that scope a key of its own`);
  return [...new Set(paths)];
}
