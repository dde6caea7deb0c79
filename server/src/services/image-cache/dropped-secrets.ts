// What PutMirror and PutSpool share in applying the rule of replacing.ts.
import type { FetchOptions } from "#gen/image_files.js";
import { PlinthError, quote } from "../../api/errors.js";
import { withoutLogin } from "../../platform/fetch/secrets.js";

/** The names of the secrets that a message has, which no call returns. `prefix` is the message's place. */
export function secretNames(prefix: string, fetch: FetchOptions | undefined, urlField = "", url = ""): string[] {
  return [
    ...(fetch?.password ? [`${prefix}fetch.password`] : []),
    ...Object.keys(fetch?.cookies ?? {}).map((name) => `${prefix}fetch.cookies[${quote(name)}]`),
    ...(withoutLogin(url) === url ? [] : [`the login in ${prefix}${urlField}`]),
  ];
}

/** An etag does not show that the caller has seen the secrets, so only `replace` drops them. */
export function checkSecretsKept(kind: string, name: string, stored: string[], given: string[]): void {
  const dropped = stored.filter((secret) => !given.includes(secret)).join(", ");
  if (!dropped) return;
  const advice = "Secrets are never returned, so give them again, or drop them by sending replace";
  throw new PlinthError("WOULD_LOSE_DATA", `the ${kind} ${quote(name)} would lose ${dropped}. ${advice}`, {
    name,
    dropped,
  });
}
