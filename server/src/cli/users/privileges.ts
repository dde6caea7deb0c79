// An old system's mark of an administrator is stored under its own name, and the import says so.
import type { UserType } from "#sdk";
import { isRecord } from "../../lib/json/is-record.js";
import { readBoolean } from "../records/cells.js";
import { FileError } from "../records/index.js";
import { bareName, includesName } from "../records/secrets.js";

const FLAG = /^(is)?(admin|administrator|superuser|superadmin|staff)$/;
const GRANTS = /^(roles?|groups|(user)?permissions|\w*capabilities|customattributes|customclaims|(raw)?appmetadata)$/;

/** Turns the flags into booleans, as a database's "f" or "0" would be true in a program. */
export function readFlags(fields: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(fields))
    if (FLAG.test(bareName(name))) fields[name] = readBoolean(String(value)) ?? value;
}

/** Counts the fields that may give the user rights. Throws if users could set such a field for themselves. */
export function checkPrivileges(
  fields: Record<string, unknown>,
  type: UserType,
  keep: string[] | undefined,
  count: (note: string) => void,
): void {
  for (const [name, value] of Object.entries(fields)) {
    if (!(FLAG.test(bareName(name)) || GRANTS.test(bareName(name))) || !grantsAnything(value)) continue;
    if (type.selfServiceFields.includes(name) && !includesName(keep, name))
      throw new FileError(
        `"${name}" seems to give the user rights, and is among the type's self_service_fields, which users set themselves. Take it out of those, or pass --drop or --keep with that name`,
      );
    const advice = type.protectedFields.includes(name)
      ? ""
      : " Add it to the type's protected_fields before you rely on it.";
    count(`"${name}" is set for %, and grants what your rules and code make of that field.${advice}`);
  }
}

/** Supabase lists every user's providers in its application data. */
function grantsAnything(value: unknown): boolean {
  if (Array.isArray(value)) return value.length > 0;
  if (isRecord(value)) return Object.keys(value).some((name) => !/^providers?$/.test(name));
  return Boolean(value) && readBoolean(String(value)) !== false;
}
