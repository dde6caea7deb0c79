// Copies the old config into the site's, which every template can print. Each top-level key is compared on its own.

import { isUnsafe } from "../../api/exact-numbers.js";
import { checkLimit } from "../../api/limits.js";
import { isRecord } from "../../lib/json/is-record.js";
import { includesName, SecretFilter } from "../records/secrets.js";
import type { Values } from "./dump.js";
import { type Change, digestOf, type Job, markWritten, shouldWrite } from "./job.js";
import { peppersOf } from "./user-types.js";
import { notText, toText } from "./values.js";

const KIND = "config value";
/** This key of the config names the XAO project that the site was imported from. */
export const SOURCE_KEY = "imported_from_xao";
const ACCESS_KEYS = ["write_on_get", "editors"];

/** XAO derives the first from path_deny_table, and user types have taken over the others. */
const NOT_NEEDED = /^(path_deny_table_compiled|identify_user\/[^/]+\/(pass_\w+|user_condition))$/;
const NO_EQUIVALENT =
  /^(cache|identify_agent|memory_size_limit|targets|xao\/[^/]+|content\/cache_\w+|mailer\/(method|agent|smtp\w*)|identify_user\/[^/]+\/(expire_mode|key_renew_mode|key_expire_mode|vf_key_length|vf_time_(user|last)_prop))$/;
/** These names only sound like secrets: they are paths, the names of cookies and fields, and Page's argument `pass`. */
const HARMLESS_NAME =
  /^(path_(mapping|deny)_table|default_search_args)\/[^/]+$|^identify_user\/[^/]+(\/\w+_(props?|cookie|uri|mode|length))?$|^(auto_\w+|path_mapping_table)\/.*[/.]pass$/;
const SECRET_NAME = /pepper|(^|[_.-])(salt|key)$|[a-z]Key$/;
const URL_WITH_SECRET = /:\/\/[^\s/@:]*:[^\s/@]+@|[?&;](\w*(key|token|secret|password|pwd))=[^\s&]/i;

/** Returns the dump's config without its secrets and its Perl, and reports what it leaves out. */
export function configOf({ dump, report, flags, encoding }: Job): Values {
  const filter = new SecretFilter({}, "objects");
  const peppers = Object.values(Object(dump.site.config.identify_user)).flatMap((settings) =>
    peppersOf(Object(settings)),
  );
  const isSecretText = (text: string) =>
    filter.finds("value", text) || URL_WITH_SECRET.test(text) || (text.length > 3 && peppers.includes(text));

  function clean(value: unknown, keys: string[], name = keys.at(-1) ?? ""): unknown {
    const path = keys.map((key) => key.replaceAll("/", "∕")).join("/");
    const label = keys.join("/").replaceAll("//", "/");
    if (NOT_NEEDED.test(path)) return undefined;
    const perl = isRecord(value) ? value.$perl : undefined;
    if (perl && perl !== "bytes") {
      if (perl === "omitted") report.add("setting", "Plinth has its own database, so these are not copied.", label);
      else
        report.add("perl", "These values of the config are Perl code, patterns or objects, and are not copied.", label);
      return undefined;
    }
    const text = perl || typeof value === "string" ? toText(value, encoding) : undefined;
    const isNamedSecret =
      !HARMLESS_NAME.test(path) &&
      ((filter.finds(name, text?.value ?? value) && filter.finds(name, "x")) ||
        (SECRET_NAME.test(name) && Boolean(value)));
    if ((isNamedSecret || (text && isSecretText(text.value))) && !includesName(flags.keep, label)) {
      report.add(
        "secret",
        "These values of the config look like credentials. If one is not, pass --keep with its path.",
        label,
      );
      return undefined;
    }
    if (NO_EQUIVALENT.test(path)) report.add("setting", "These are copied, but only templates read them.", label);
    if (text?.original) report.add("data", `These values of the config have ${notText(encoding)}.`, label);
    if (text) return text.value;
    if (typeof value === "number" && isUnsafe(value)) return String(value);
    // Perl also writes pairs as a flat array, in which a value follows its name. A hole keeps the pairs in step.
    if (Array.isArray(value))
      return value.map((item, at) => {
        const before = value[at - 1];
        const isNamed =
          typeof before === "string" && /^\w+$/.test(before) && before !== "pass" && typeof item !== "object";
        return clean(item, [...keys, String(at)], isNamed ? before : "") ?? null;
      });
    if (!isRecord(value)) return value;
    const entries = Object.entries(value).map(([key, inner]) => [key, clean(inner, [...keys, key])]);
    return Object.fromEntries(entries.filter(([key, inner]) => inner !== undefined && key !== "__proto__"));
  }

  const { base_url, base_url_secure, ...config } = clean(dump.site.config, []) as Values;
  if (base_url || base_url_secure) {
    const message = `base_url (${base_url}) and base_url_secure are not copied, or forms and redirects would lead to the old site. Pages use each request's address until you set them with \`plinth sites update --config\`.`;
    report.add("setting", message);
  }
  for (const key of ["auto_before", "auto_after"])
    if (isRecord(config[key])) config[key] = Object.entries(config[key]).flat();
  for (const pattern of Object.keys(Object(config.path_deny_table)))
    if (/\(\?<?[=!]|\\[1-9]/.test(pattern))
      report.add(
        "perl",
        "No page is served until these patterns of path_deny_table have no lookaround or backreference.",
        pattern,
      );
  if (config.mailer)
    report.add(
      "setting",
      "Mail leaves through the SMTP server in the settings of Plinth's server, whatever mailer says.",
    );
  return { ...config, [SOURCE_KEY]: dump.site.name };
}

/** Without `access`, the templates were not read, and the values that follow from them stay. */
export async function importConfig(job: Job, copied: Values, access: Values | undefined): Promise<void> {
  const wanted: Values = { ...copied, ...access };
  const { sites } = job.cli.plinth;
  const { site } = await sites.getSite({});
  const config = new Map(Object.entries(site?.config ?? {}));
  const names = new Set(Object.keys(wanted));
  for await (const name of job.journal.names(KIND)) if (!ACCESS_KEYS.includes(name)) names.add(name);
  const changes = [...names]
    .map((name): Change => ({ kind: KIND, name, source: digestOf(wanted[name]), target: digestOf(config.get(name)) }))
    .filter((change) => shouldWrite(job, change));
  for (const { name, source } of changes) {
    if (source) config.set(name, wanted[name]);
    else config.delete(name);
  }
  const merged = Object.fromEntries(config);
  checkLimit(job.limits, "object_bytes", Buffer.byteLength(JSON.stringify(merged)), "the size of the config");
  if (changes.length && !job.flags.dryRun) await sites.setSiteConfig({ config: merged, etag: site?.configEtag });
  for (const change of changes) markWritten(job, change);
}
