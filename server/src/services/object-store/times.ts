const RFC_3339 =
  /^(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(?:\.(\d+))?(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i;

/** Converts RFC 3339 text to UTC with nine decimals, which sorts as the instants do. Other text gives undefined. */
export function toInstant(text: string): string | undefined {
  const [, day, hour, minute, second, fraction = "", zone = ""] = RFC_3339.exec(text) ?? [];
  // Date would read 30 February as a day in March.
  if (!day || new Date(`${day}T00:00:00Z`).toJSON()?.slice(0, 10) !== day) return undefined;
  const minuteStart = new Date(`${day}T${hour}:${minute}:00${zone.toUpperCase()}`).getTime();
  const utc = new Date(minuteStart + Number(second) * 1000).toISOString();
  return /^(?!0000)\d{4}-/.test(utc) ? `${utc.slice(0, 19)}.${fraction.slice(0, 9).padEnd(9, "0")}Z` : undefined;
}

/** Converts a declared time to its stored form: UTC with three decimals, or six or nine if it needs them. */
export const toStoredTime = (text: string): string =>
  toInstant(text)?.replace(/(\.\d{3})(\d{3})??(?:000)*Z$/, "$1$2Z") ?? text;

/** This pattern makes PostgreSQL's to_char write the form of `toInstant`. */
export const INSTANT_FORMAT = 'YYYY-MM-DD"T"HH24:MI:SS.MS"000000Z"';
