import type { Command } from "commander";
import { Metadata, paginate, type Site } from "#sdk";
import { checkSiteName } from "./shell/connection.js";
import type { Cli } from "./shell/context.js";
import { UsageError } from "./shell/failures.js";
import { examples } from "./shell/options.js";
import { toJson } from "./shell/terminal.js";
import { jsonOption } from "./shell/text-files.js";

export function addSites(program: Command, cli: Cli): void {
  const sites = program
    .command("sites")
    .description("create, list, configure and delete sites")
    .addHelpText("after", examples("sites create shop"));

  function configOf(given: string): Record<string, unknown> {
    const config = jsonOption("--config", given, cli.host.cwd);
    if (typeof config === "object" && config && !Array.isArray(config)) return config as Record<string, unknown>;
    throw new UsageError('--config must be a JSON object, such as {"base_url": "https://shop.example"}.');
  }
  const show = (site: Site | undefined) => cli.print(site, toJson(site, 2).split("\n"));

  sites
    .command("create")
    .description("make an empty site")
    .argument("<name>", "a lowercase letter, then lowercase letters, digits or underscores")
    .option("--config <json>", "values that templates can read: a JSON object, or @FILE")
    .addHelpText("after", examples(`sites create shop --config '{"base_url": "https://shop.example"}'`))
    .action(async (name: string, flags: { config?: string }) => {
      const config = flags.config === undefined ? undefined : configOf(flags.config);
      const { site } = await cli.plinth.sites.createSite({ name, config });
      await cli.print(site, `Created the site ${name}.`);
    });

  sites
    .command("list")
    .description("list all sites")
    .addHelpText("after", examples("sites list --json"))
    .action(() =>
      cli.printTable(paginate(cli.plinth.sites.listSites, {}, "sites"), {
        NAME: (site) => site.name,
        CREATED: (site) => site.createTime,
      }),
    );

  sites
    .command("get")
    .description("show a site with its configuration")
    .argument("[name]", "default: the key's site, or --site")
    .addHelpText("after", examples("sites get shop"))
    .action(async (name?: string) => show((await cli.plinth.sites.getSite({}, onSite(name))).site));

  sites
    .command("update")
    .description("change a site's configuration")
    .argument("[name]", "default: the key's site, or --site")
    .requiredOption(
      "--config <json>",
      "a JSON object, or @FILE; its values are set, a null removes one, and the others stay",
    )
    .option("--replace", "make it the whole configuration")
    .addHelpText("after", examples(`sites update shop --config '{"currency": "EUR"}'`))
    .action(async (name: string | undefined, flags: { config: string; replace?: boolean }) => {
      let config = configOf(flags.config);
      if (!flags.replace) {
        const { site } = await cli.plinth.sites.getSite({}, onSite(name));
        const merged = Object.entries({ ...site?.config, ...config });
        config = Object.fromEntries(merged.filter(([key]) => config[key] !== null));
      }
      await show((await cli.plinth.sites.setSiteConfig({ config }, onSite(name))).site);
    });

  sites
    .command("delete")
    .description("delete a site with all its data and keys")
    .argument("<name>", "the site")
    .option("--yes", "confirm it; this cannot be undone")
    .addHelpText("after", examples("sites delete shop --yes"))
    .action(async (name: string, { yes }: { yes?: boolean }) => {
      if (!yes) throw new UsageError(`This deletes the site ${name} with all its data and keys. Add --yes to do so.`);
      await cli.plinth.sites.deleteSite({ name });
      await cli.print({ deleted: name }, `Deleted the site ${name}.`);
    });
}

function onSite(name: string | undefined) {
  return name === undefined ? {} : { metadata: Metadata({ "plinth-site": checkSiteName(name) }) };
}
