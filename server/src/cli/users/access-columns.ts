// Other systems mark the users who may not log in with columns of their own.
import { readBoolean } from "../records/cells.js";
import { bareName } from "../records/secrets.js";

const ALLOWING = /^(is)?(active|enabled)$/;
const BLOCKING =
  /^(is)?(blocked|banned|suspended|locked|lockedout|deleted|deactivated|disabled|inactive)(at|until)?$|^lockoutend$/;

/** Returns whether the column's name says that it decides who may log in. */
export const isAccessColumn = (name: string): boolean => ALLOWING.test(bareName(name)) || BLOCKING.test(bareName(name));

/** A user is blocked by false in a column such as "is_active", and by true or a time in a column such as "banned". */
export function blocksLogin(name: string, value: unknown): boolean {
  if (value === undefined || value === null || /^(|null|\\N)$/i.test(String(value))) return false;
  const isSet = readBoolean(String(value)) ?? true;
  if (ALLOWING.test(bareName(name))) return !isSet;
  const hasEnded = /(until|end)$/i.test(name) && typeof value === "string" && Date.parse(value) < Date.now();
  return isSet && !hasEnded;
}
