// PutMirror and PutSpool apply the rule of api/replacing.ts to secrets too, although no call returns those.
import type { FetchOptions } from "#gen/image_files.js";
import { PlinthError, quote } from "../../api/errors.js";
import { withoutLogin } from "../../platform/fetch/secrets.js";

/** Returns the names of the secrets that a message holds. `prefix` is the path of the message's field. */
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
