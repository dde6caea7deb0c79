import { PlinthError } from "./errors.js";

/** Within an area, a later scope includes the earlier ones. options.proto has the same list. */
const AREAS = {
  objects: ["read", "write"],
  content: ["read", "preview", "write", "publish"],
  pages: ["render", "write"],
  images: ["use", "fetch", "write"],
  text: ["use", "write"],
  identity: ["login", "recover", "admin"],
  mail: ["send"],
  site: ["admin"],
};

const IMPLIED = new Map(
  Object.entries(AREAS).flatMap(([area, levels]) => {
    const scopes = levels.map((level) => `${area}:${level}`);
    return scopes.map((scope, index) => [scope, scopes.slice(0, index + 1)] as const);
  }),
);

/** The scopes that a site's key can be given. */
export const GRANTABLE_SCOPES: readonly string[] = [...IMPLIED.keys(), "*"];

/** Returns the scopes together with all those that they imply. */
export function expandScopes(scopes: readonly string[]): Set<string> {
  return new Set(scopes.includes("*") ? GRANTABLE_SCOPES : scopes.flatMap((scope) => IMPLIED.get(scope) ?? []));
}

export function requireScope(caller: { scopes: ReadonlySet<string> }, scope: string, purpose = "this call"): void {
  if (scope === "any" || caller.scopes.has(scope)) return;
  const needed = scope === "root" ? "the root key" : `a key with the scope ${scope}`;
  throw new PlinthError("SCOPE_MISSING", `${purpose} needs ${needed}`, { scope });
}
