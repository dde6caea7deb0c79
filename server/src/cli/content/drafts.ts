import { paginate } from "#sdk";
import { label } from "../../services/content/offline.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";

const ID = ["<id>", "as `content drafts list` gives it"] as const;
const LOCALE = ["--locale <tag>", "the item's locale; default: none"] as const;

export function addDrafts(content: Command, cli: Cli): void {
  const drafts = content
    .command("drafts")
    .description("find and restore drafts that were replaced or discarded")
    .examples("content drafts list home/intro");

  drafts
    .command("list")
    .description("list an item's last 100 earlier drafts, newest first")
    .argument("<name>", "the item")
    .option(...LOCALE)
    .examples("content drafts list home/intro --locale de")
    .action((name: string, { locale }: { locale?: string }) =>
      cli.printTable(paginate(cli.plinth.content.listEarlierDrafts, { name, locale }, "drafts"), {
        ID: ({ id }) => id,
        SAVED: ({ updateTime }) => updateTime,
        DISCARDED: ({ discardTime }) => discardTime,
        AUTHOR: ({ author }) => author,
        COMMENT: ({ comment }) => comment,
      }),
    );

  drafts
    .command("show")
    .description("print an earlier draft's text")
    .argument(...ID)
    .examples("content drafts show 5f0c2a9e41b7483d9a6e0d1c7b3f8e24")
    .action(async (id: string) => {
      const { version } = await cli.plinth.content.getVersion({ id });
      await cli.print(version, version.text.split(/\r?\n/));
    });

  drafts
    .command("restore")
    .description("make an earlier draft the item's draft; the one that it replaces is kept")
    .argument(...ID)
    .examples("content drafts restore 5f0c2a9e41b7483d9a6e0d1c7b3f8e24")
    .action(async (id: string) => {
      const { version } = await cli.plinth.content.restoreDraft({ id });
      await cli.print(version, `Restored it as the draft of ${label(version)}.`);
    });

  drafts
    .command("purge")
    .description("delete earlier drafts for good, which frees their storage")
    .argument("[name]", "the item")
    .option(...LOCALE)
    .option("--all", "those of every item")
    .option("--yes", "confirm it; this cannot be undone")
    .examples("content drafts purge --all --yes")
    .action(
      async (name: string | undefined, { locale, all, yes }: { locale?: string; all?: boolean; yes?: boolean }) => {
        if (all ? name !== undefined || locale !== undefined : name === undefined)
          throw new UsageError("Name an item, or give --all with no name or locale.");
        if (!yes) throw new UsageError("This deletes the earlier drafts for good. Add --yes to do so.");
        const response = await cli.plinth.content.purgeEarlierDrafts({ items: all ? [] : [{ name, locale }], all });
        await cli.print(response, `Deleted ${counted(response.draftCount, "earlier draft")}.`);
      },
    );
}
