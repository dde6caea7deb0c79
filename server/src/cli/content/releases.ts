// The commands that list releases and take them back.
import { paginate } from "#sdk";
import { label } from "../../services/content/offline.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { withAdvice } from "../shell/failures.js";
import { instant } from "../shell/options.js";
import { counted } from "../shell/terminal.js";
import { listViolations, makeRelease, printRelease, type ReleaseFlags, withReleaseFlags } from "./release.js";

const ID = ["<id>", "as `content releases` gives it"] as const;

export function addReleases(content: Command, cli: Cli): void {
  withReleaseFlags(content.command("unpublish"))
    .description("withdraw items together, as one release; their history and drafts stay")
    .argument("<names...>", "the items, in all their locales")
    .option("--locale <tag>", 'only this locale; "" is none')
    .option("--at <time>", "schedule it: a time with its zone, or a span such as 12h", instant)
    .examples("content unpublish home/offer --at 12h")
    .action(async (names: string[], flags: ReleaseFlags & { locale?: string; at?: Date }) => {
      const { locale, at: publishTime, comment, author } = flags;
      const items = names.map((name) => ({ name, locale }));
      const { release } = await makeRelease(flags.scheduled, (scheduled) =>
        cli.plinth.content.unpublish({ items, publishTime, comment, author, scheduled }),
      );
      if (!release) return cli.print({ items: [] }, "There is nothing live to unpublish.");
      await printRelease(cli, release, publishTime ? "Scheduled the withdrawal of" : "Unpublished", publishTime);
    });

  content
    .command("releases")
    .description("list the releases, scheduled ones too, newest first")
    .argument("[name]", "only those that hold this item")
    .examples("content releases", "content releases home/intro")
    .action((name: string | undefined) =>
      cli.printTable(paginate(cli.plinth.content.listReleases, { name }, "releases"), {
        ID: ({ id }) => id,
        TIME: ({ publishTime }) => publishTime,
        STATE: ({ publishTime }) => (publishTime > new Date() ? "scheduled" : "published"),
        ITEMS: ({ items }) => (items.length === 1 ? items.map(label).join() : counted(items.length, "item")),
        WITHDRAWN: ({ withdrawnItems }) => withdrawnItems.length,
        AUTHOR: ({ author }) => author,
        COMMENT: ({ comment }) => comment,
      }),
    );

  content
    .command("cancel")
    .description("remove a scheduled release; its texts become drafts again")
    .argument(...ID)
    .option("--keep-newer-drafts", "where an item has a draft, keep it, and make the scheduled text an earlier draft")
    .examples("content cancel 5f0c2a9e41b7483d9a6e0d1c7b3f8e24")
    .action(async (id: string, { keepNewerDrafts }: { keepNewerDrafts?: boolean }) => {
      const call = cli.plinth.content.cancelRelease({ id, keepNewerDrafts });
      await withAdvice(call, ({ message }) => `${message}: add --keep-newer-drafts.`).catch((error) =>
        listViolations(error, "cancellation"),
      );
      await cli.print({ id }, `Cancelled the release ${id}.`);
    });

  withReleaseFlags(content.command("rollback"))
    .description("restore what was live before a release, as a new release")
    .argument(...ID)
    .option("--overwrite-later", "also undo what later releases did to its items")
    .examples("content rollback 5f0c2a9e41b7483d9a6e0d1c7b3f8e24 -m 'Wrong prices'")
    .action(async (releaseId: string, flags: ReleaseFlags & { overwriteLater?: boolean }) => {
      const { overwriteLater, comment, author } = flags;
      const { release } = await makeRelease(flags.scheduled, (scheduled) =>
        cli.plinth.content.rollBack({ releaseId, overwriteLater, comment, author, scheduled }),
      );
      if (!release) return cli.print({ items: [] }, "There is nothing to roll back.");
      await printRelease(cli, release, "Rolled back");
    });
}
