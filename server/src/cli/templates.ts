import { type CheckFlags, check } from "./check-templates.js";
import { folderCommand } from "./folders/commands.js";
import { type SyncFlags, sync } from "./folders/sync.js";
import { type TemplateFlags, TemplateRemote } from "./folders/template-remote.js";
import type { Command } from "./shell/command.js";
import type { Cli } from "./shell/context.js";
import { encoding, repeated } from "./shell/options.js";

export function addTemplates(program: Command, cli: Cli): void {
  const templates = program
    .command("templates")
    .description("pull, push and check a site's templates as a folder")
    .examples("templates push site/templates");

  folderCommand(templates, "pull", "delete the files of templates that the server no longer has")
    .description("write the site's own templates into a folder")
    .examples("templates pull site/templates")
    .action((folder: string, flags: SyncFlags) => sync(cli, new TemplateRemote(cli), "pull", folder, flags));

  folderCommand(templates, "push", "delete the templates whose files were removed")
    .description("store a folder's changed files as templates, which are live at once")
    .choice("--escaping <mode>", "default: each template's current one, or auto", ["auto", "explicit"])
    .choice("--syntax <syntax>", "default: each template's current one, or xao", ["xao", "cam"])
    .examples("templates push site/templates --dry-run", "templates push old --escaping explicit")
    .action((folder: string, flags: SyncFlags & TemplateFlags) =>
      sync(cli, new TemplateRemote(cli, flags), "push", folder, flags),
    );

  templates
    .command("check")
    .description("list syntax errors, unknown objects and modes, and missing includes")
    .argument("[folders...]", "each lies over those before it (default: the site's stored templates)")
    .option("--stored", "lay the folders over the site's stored templates, as a push would")
    .option("--object <names>", "your JavaScript objects, with commas between; may be repeated", repeated)
    .choice("--syntax <syntax>", "default: each file's at the last push or pull, or xao", ["xao", "cam"])
    .option("--encoding <name>", "the encoding of files without a byte-order mark (default: UTF-8)", encoding)
    .examples("templates check", "templates check site/templates --object Price,Basket")
    .action((folders: string[], flags: CheckFlags) => check(cli, folders, flags));
}
