// A key's paths limit the objects that it reaches. The store applies them to each object. The checks here are for the
// calls that act on a whole collection, such as making a key or a mirror.
import type { Caller } from "./caller.js";
import { PlinthError, quote } from "./errors.js";

/** Tells whether the caller's paths hold all that a path or pattern matches, and all beneath it. */
export function reachesAll({ paths }: Pick<Caller, "paths">, path: string): boolean {
  if (!paths) return true;
  const parts = path.split("/");
  const holds = (own: string, at: number) => at < parts.length && (own === "*" || own === parts[at]);
  return paths.some((own) => own.split("/").every(holds));
}

export function requirePath(caller: Pick<Caller, "paths">, path: string, purpose: string): void {
  if (reachesAll(caller, path)) return;
  throw new PlinthError("SCOPE_MISSING", `${purpose} needs a key whose paths include ${quote(path)}`, { path });
}

/** Guards what other keys later run with their own access, such as a stored template. */
export function requireNoPaths({ paths }: Pick<Caller, "paths">, purpose: string): void {
  if (paths) throw new PlinthError("SCOPE_MISSING", `${purpose} needs a key without paths`, { path: "/" });
}
