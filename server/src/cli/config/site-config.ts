// The section for the site's config. Its keys are compared at every depth, and a list is one value.
import { checkLimit } from "../../api/limits.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { isRecord } from "../../lib/json/is-record.js";
import { type Change, isSame } from "./changes.js";
import { FileProblem, type Json, mapMembers, memberOf } from "./json.js";
import { checking } from "./list-section.js";
import { KEEP, withPlaceholders } from "./placeholders.js";
import { holdsSecret, staysOnServer } from "./secrets.js";
import type { Section } from "./section.js";

const KEY = "config";
const SUBJECT = "the site's config";

export const SITE_CONFIG: Section = {
  key: KEY,
  async pull({ sites }, previous) {
    const { config } = (await sites.getSite({})).site;
    return JSON.parse(canonicalJson(withPlaceholders(withoutSecrets(config, previous, []), previous)));
  },
  async plan({ sites }, given, { placeholders, limits }) {
    const { config: stored, configEtag: etag } = (await sites.getSite({})).site;
    const resolved = placeholders.resolve(given, stored, [KEY]);
    if (!isRecord(resolved)) throw new FileProblem([KEY], "config must be an object");
    const config = withSecrets(resolved, stored, []);
    const changes = changesAt([], stored, config);
    if (!changes.length) return [];
    const bytes = Buffer.byteLength(JSON.stringify(config));
    checking([KEY], SUBJECT, () => checkLimit(limits, "object_bytes", bytes, "its size as JSON"));
    const divertsMail =
      memberOf(config.mailer, "override_to") && changes.some(({ path }) => path.startsWith("mailer.override_"));
    return [
      {
        section: KEY,
        subject: SUBJECT,
        name: KEY,
        action: "update",
        changes,
        scopes: divertsMail ? ["site:admin", "identity:admin"] : ["site:admin"],
        rehearse() {},
        run: () => sites.setSiteConfig({ config, etag }),
      },
    ];
  },
};

/** A value that someone has written into the file stays there, as they know it to be no secret. */
function withoutSecrets(config: Json, previous: unknown, path: string[]): Json {
  return mapMembers(config, (value, key) => {
    const [here, written] = [[...path, key], memberOf(previous, key)];
    if (staysOnServer(here, value)) return isSame(value, written) ? value : KEEP;
    return isRecord(value) ? withoutSecrets(value, written, here) : value;
  });
}

/** Adds the stored secrets that the file leaves out. */
function withSecrets(config: Json, stored: Json, path: string[]): Json {
  const kept = mapMembers(stored, (value, key) => {
    const [here, given] = [[...path, key], memberOf(config, key)];
    if (given === undefined && staysOnServer(here, value)) return value;
    const isMerged = isRecord(value) && (given === undefined ? holdsSecret(here, value) : isRecord(given));
    return isMerged ? withSecrets((given ?? {}) as Json, value as Json, here) : undefined;
  });
  return { ...config, ...kept };
}

function changesAt(path: string[], from: unknown, to: unknown): Change[] {
  if (isSame(from, to)) return [];
  if ([from, to].every((value) => value === undefined || isRecord(value))) {
    const keys = [...new Set([from, to].flatMap((value) => Object.keys(value ?? {})))].sort();
    if (keys.length) return keys.flatMap((key) => changesAt([...path, key], memberOf(from, key), memberOf(to, key)));
  }
  // Another kind of value in the place of an object drops the object's keys.
  const isDrop = to === undefined || (isRecord(from) && Object.keys(from).length > 0);
  const change = { kind: from === undefined ? "add" : isDrop ? "drop" : "change", path: path.join(".") } as const;
  return [holdsSecret(path, from) || holdsSecret(path, to) ? { ...change, hidden: true } : { ...change, from, to }];
}
