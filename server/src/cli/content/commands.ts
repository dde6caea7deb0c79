import { Option } from "commander";
import { type ContentItem, paginate } from "#sdk";
import { label } from "../../services/content/offline.js";
import { folderCommand } from "../folders/commands.js";
import { ContentRemote } from "../folders/content-remote.js";
import { type SyncFlags, sync } from "../folders/sync.js";
import { addSearchFlags, names as list } from "../objects/search-flags.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { CliError, EXIT, UsageError } from "../shell/failures.js";
import { instant } from "../shell/options.js";
import { counted } from "../shell/terminal.js";
import { addDrafts } from "./drafts.js";
import { makeRelease, printRelease, type ReleaseFlags, withReleaseFlags } from "./release.js";
import { addReleases } from "./releases.js";
import { searchEntries } from "./search.js";

interface PublishFlags extends ReleaseFlags {
  all?: boolean;
  locale?: string;
  at?: Date;
  dryRun?: boolean;
}

export function addContent(program: Command, cli: Cli): void {
  const content = program
    .command("content")
    .description("pull and push content as a folder, publish it, and search its entries")
    .examples("content push site/content", "content publish --all");

  folderCommand(content, "pull", "delete the files of items that the server no longer has")
    .description("write each item's newest text into a folder, as NAME.html, NAME@LOCALE.md and so on")
    .examples("content pull site/content")
    .action((folder: string, flags: SyncFlags) => sync(cli, new ContentRemote(cli), "pull", folder, flags));

  withReleaseFlags(
    folderCommand(content, "push", "unpublish the items whose files were removed, and discard their drafts"),
  )
    .description("save a folder's changed files as drafts")
    .examples("content push site/content -m 'Spring prices'")
    .action((folder: string, { comment, author, scheduled, ...flags }: SyncFlags & ReleaseFlags) =>
      sync(cli, new ContentRemote(cli, { comment, author }, scheduled), "push", folder, flags),
    );

  withReleaseFlags(content.command("publish"))
    .description("publish drafts together, as one release")
    .argument("[names...]", "the items, in all their locales")
    .option("--all", "every draft of the site, whoever wrote it")
    .option("--locale <tag>", 'only this locale; "" is none')
    .option("--at <time>", "schedule it: a time with its zone, or a span such as 12h", instant)
    .option("-n, --dry-run", "list the drafts, and publish nothing")
    .examples("content publish --all", "content publish home/intro --at 2040-05-01T09:00+02:00")
    .action((names: string[], flags: PublishFlags) => publish(cli, names, flags));

  addReleases(content, cli);

  const search = content
    .command("search")
    .description("list a content type's entries, or those that match a filter or a query")
    .argument("<prefix>", "the type's prefix, or a longer one")
    .option("--locale <tag>", "read each entry in this locale, or else in a fallback")
    .option("--fallback <a,b>", `the locales to try next, in place of the site's; "" is none`, list)
    .addOption(new Option("--preview", "with drafts and scheduled versions").conflicts("asOf"))
    .option("--as-of <time>", "what was or will be live then: a time with its zone, or a span such as 12h", instant);
  addSearchFlags(search, "entries", "tags = :tag")
    .examples(`content search articles/ 'tags = "tea"' --order-by=-date`, "content search articles/ --preview --count")
    .action((prefix, filter, flags) => searchEntries(cli, prefix, filter, flags));

  addDrafts(content, cli);
}

async function publish(cli: Cli, names: string[], flags: PublishFlags): Promise<void> {
  const { all, locale, at: publishTime, comment, author, dryRun } = flags;
  if (Boolean(all) === names.length > 0)
    throw new UsageError("Name the items to publish, or give --all, but not both.");
  const items = all && locale === undefined && !dryRun ? undefined : await draftsOf(cli, names, locale);
  if (items && dryRun)
    return cli.print({ items, dryRun }, [`Would publish ${counted(items.length, "item")}.`, ...items.map(label)]);
  const { release } =
    items?.length === 0
      ? { release: undefined }
      : await makeRelease(flags.scheduled, (scheduled) =>
          cli.plinth.content.publish({ items, all: !items, publishTime, comment, author, scheduled }),
        );
  if (!release) return cli.print({ items: [] }, "There is no draft to publish.");
  await printRelease(cli, release, publishTime ? "Scheduled" : "Published", publishTime);
}

/** Returns the named items that have a draft, or all items with a draft if there are no names. */
async function draftsOf({ plinth }: Cli, names: string[], locale: string | undefined) {
  const found: ContentItem[] = [];
  for (const name of names.length ? new Set(names) : [undefined]) {
    const before = found.length;
    const state = name === undefined ? "ITEM_STATE_DRAFT" : "ITEM_STATE_ANY";
    for await (const item of paginate(plinth.content.listItems, { prefix: name, locale, state }, "items")) {
      // Items are sorted by name, so the longer names with this prefix come last.
      if (name !== undefined && item.name !== name) break;
      found.push(item);
    }
    if (name !== undefined && found.length === before)
      throw new CliError(
        `There is no item ${label({ name, locale: locale ?? "" })}. Nothing was published.`,
        EXIT.notFound,
      );
  }
  return found.filter((item) => item.hasDraft).map((item) => ({ name: item.name, locale: item.locale }));
}
