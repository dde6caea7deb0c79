// A site's config is not meant for secrets, but people put them there. Those that can be recognised, by name or by
// form, stay on the server.
import { isRecord } from "../../lib/json/is-record.js";
import { SecretFilter } from "../records/secrets.js";

const filter = new SecretFilter({}, "objects");

/** In a config, unlike in an object, "stripe_key" or "smtp_pass" is almost always a secret. */
const SECRET_NAME = /(^|[\W_])(keys?|pass|dsn|peppers?|salt|auth|webhook([\W_]url)?)$/i;
const PUBLIC_NAME = /public|publishable/i;
const SECRET_TEXT = new RegExp(
  [
    // A URL with a password or a token in it.
    String.raw`://[^/\s:@]*:[^/\s@]+@|[?&;][\w-]{0,40}(key|token|secret|password|sig|signature)=`,
    String.raw`hooks\.slack\.com/|discord(app)?\.com/api/webhooks/`,
    "PRIVATE KEY-----|^(Bearer|Basic) [\\w.+/=-]{16,}$|^eyJ[\\w-]+\\.eyJ",
    // The prefixes of well-known providers' keys.
    String.raw`^([sr]k_(live|test)_|whsec_|sk-|gh[pousr]_|github_pat_|glpat-|xox[a-z]-|SG\.|AKIA)[\w.-]{12,}$`,
  ].join("|"),
  "i",
);
/** These divert a site's mail, which must not be copied from development to production. */
const SITE_BOUND = ["mailer.override_to", "mailer.override_except"];

/** Tells whether the value at a path of the config stays on the server as a whole. An object's members may as well. */
export function staysOnServer(path: string[], value: unknown): boolean {
  if (value === null || value === "" || value === undefined || typeof value === "boolean") return false;
  if (SITE_BOUND.includes(path.join("."))) return true;
  const name = path.at(-1) ?? "";
  if (isRecord(value)) return filter.finds(name, "text");
  if (path.some((outer) => outer !== name && filter.finds(outer, "text")) || filter.finds(name, value)) return true;
  if (Array.isArray(value)) return value.some((item) => holdsSecret(path, item));
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, "_");
  return typeof value === "string" && ((SECRET_NAME.test(words) && !PUBLIC_NAME.test(name)) || SECRET_TEXT.test(value));
}

export const holdsSecret = (path: string[], value: unknown): boolean =>
  staysOnServer(path, value) ||
  (isRecord(value) && Object.entries(value).some(([key, inner]) => holdsSecret([...path, key], inner)));
