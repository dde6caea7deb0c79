import { InvalidArgumentError } from "commander";
import { hasReason, paginate } from "#sdk";
import { isRecord } from "../lib/json/is-record.js";
import type { Command } from "./shell/command.js";
import { onSite } from "./shell/connection.js";
import type { Cli } from "./shell/context.js";
import { UsageError } from "./shell/failures.js";
import { jsonOption } from "./shell/text-files.js";

/** A quota whose `bytes` is undefined stands for the server's default. */
interface Quota {
  bytes: number | undefined;
}

type SiteFlags = { config?: Record<string, unknown>; replace?: boolean; quota?: Quota };

const MERGE_ATTEMPTS = 10;
const QUOTA_HELP = 'the storage quota: a size such as 500MB or 2GiB, "none", or "default" for the server\'s';

export function addSites(program: Command, cli: Cli): void {
  const sites = program
    .command("sites")
    .description("create, list, configure and delete sites")
    .examples("sites create shop");

  function configOf(given: string): Record<string, unknown> {
    const config = jsonOption("--config", given, cli.host.cwd);
    if (isRecord(config)) return config;
    throw new UsageError('--config must be a JSON object, such as {"base_url": "https://shop.example"}.');
  }
  async function configure(name: string | undefined, given: Record<string, unknown>, replace = false) {
    const { getSite, setSiteConfig } = cli.plinth.sites;
    if (replace) return (await setSiteConfig({ config: given, replace }, onSite(name))).site;
    for (let attempt = 1; ; attempt++) {
      const { site } = await getSite({}, onSite(name));
      const config = mergePatch(site?.config, given);
      try {
        return (await setSiteConfig({ config, etag: site?.configEtag }, onSite(name))).site;
      } catch (error) {
        if (!hasReason(error, "ETAG_MISMATCH") || attempt === MERGE_ATTEMPTS) throw error;
      }
    }
  }

  sites
    .command("create")
    .description("make an empty site")
    .argument("<name>", "a lowercase letter, then lowercase letters, digits or underscores")
    .option("--config <json>", "values that templates can read: a JSON object, or @FILE", configOf)
    .option("--quota <size>", QUOTA_HELP, quotaOf)
    .examples(`sites create shop --config '{"base_url": "https://shop.example"}'`)
    .action(async (name: string, { config, quota }: SiteFlags) => {
      const { site } = await cli.plinth.sites.createSite({ name, config, quotaBytes: quota?.bytes });
      await cli.print(site, `Created the site ${name}.`);
    });

  sites
    .command("list")
    .description("list all sites")
    .examples("sites list --json")
    .action(() =>
      cli.printTable(paginate(cli.plinth.sites.listSites, {}, "sites"), {
        NAME: (site) => site.name,
        CREATED: (site) => site.createTime,
        BYTES: (site) => String(site.storage?.usedBytes ?? 0),
        QUOTA: (site) => String(site.storage?.quotaBytes || "none"),
      }),
    );

  sites
    .command("get")
    .description("show a site with its configuration and storage")
    .argument("[name]", "default: the key's site, or --site")
    .examples("sites get shop")
    .action(async (name?: string) => cli.printObject((await cli.plinth.sites.getSite({}, onSite(name))).site));

  sites
    .command("update")
    .description("change a site's configuration or quota")
    .argument("[name]", "default: the key's site, or --site")
    .option(
      "--config <json>",
      "a JSON object, or @FILE; its values are merged in at any depth, and a null removes one",
      configOf,
    )
    .option("--replace", "make it the whole configuration")
    .option("--quota <size>", `${QUOTA_HELP}; needs the root key`, quotaOf)
    .examples(`sites update shop --config '{"currency": "EUR"}'`)
    .action(async (name: string | undefined, { config, replace, quota }: SiteFlags) => {
      if (!config && replace) throw new UsageError("--replace needs --config.");
      if (!config && !quota) throw new UsageError("Give --config, --quota, or both.");
      // The quota is set first, so that a key that may not set it changes nothing.
      const limited = quota && (await cli.plinth.sites.setSiteQuota({ quotaBytes: quota.bytes }, onSite(name)));
      await cli.printObject(config ? await configure(name, config, replace) : limited?.site);
    });

  sites
    .command("delete")
    .description("delete a site with all its data and keys")
    .argument("<name>", "the site")
    .option("--yes", "confirm it; this cannot be undone")
    .examples("sites delete shop --yes")
    .action(async (name: string, { yes }: { yes?: boolean }) => {
      if (!yes) throw new UsageError(`This deletes the site ${name} with all its data and keys. Add --yes to do so.`);
      await cli.plinth.sites.deleteSite({ name });
      await cli.print({ deleted: name }, `Deleted the site ${name}.`);
    });
}

/** Applies a JSON Merge Patch (RFC 7396): objects are merged, a null removes its key, and any other value replaces. */
function mergePatch(stored: unknown, patch: Record<string, unknown>): Record<string, unknown> {
  const merged = new Map(isRecord(stored) ? Object.entries(stored) : []);
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) merged.delete(key);
    else merged.set(key, isRecord(value) ? mergePatch(merged.get(key), value) : value);
  }
  return Object.fromEntries(merged);
}

function quotaOf(text: string): Quota {
  if (text === "default") return { bytes: undefined };
  if (text === "none") return { bytes: 0 };
  const [, count, prefix = "", binary] = /^(\d+(?:\.\d+)?) ?(?:([KMGT])(i)?B|B)?$/i.exec(text) ?? [];
  const bytes = Math.round(
    Number(count) * (binary ? 1024 : 1000) ** (prefix ? "KMGT".indexOf(prefix.toUpperCase()) + 1 : 0),
  );
  if (Number.isSafeInteger(bytes) && bytes > 0) return { bytes };
  throw new InvalidArgumentError('It must be a size above 0 (1000000, 500MB, 2GiB), "none" or "default".');
}
