import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { encoding, repeated } from "../shell/options.js";
import { addDumpScript } from "./dump-script.js";
import type { XaoFlags } from "./job.js";

export function addImport(program: Command, cli: Cli): void {
  const group = program
    .command("import")
    .description("import a whole site from another system")
    .examples("import xao shop.jsonl --site shop");
  addDumpScript(group, cli);
  group
    .command("xao")
    .description("import an XAO site's config, objects, users, content history and templates; it can be run again")
    .argument("<dump>", "the file that dump.pl wrote")
    .option(
      "--templates <folder>",
      "a folder of templates; give the system's first and the site's last (default: the folders that the dump names)",
      (folder: string, earlier?: string[] | false) => repeated(folder, earlier || []),
    )
    .option("--no-templates", "leave the site's templates alone")
    .option(
      "--encoding <name>",
      "the encoding of templates and binary text fields (default: the config's charset, or UTF-8)",
      encoding,
    )
    .option(
      "--keep <name>",
      "import this field or config path, though it looks like a credential; may be repeated",
      repeated,
    )
    .option("-n, --dry-run", "show what would be done and what would be refused, and change nothing")
    .option("--delete", "delete what an earlier dump had and this one lacks")
    .option("--force", "overwrite what has been changed in Plinth since an earlier import")
    .option("--journal <file>", "the record of earlier imports into the site (default: a file beside the dump)")
    .examples(
      "import xao shop.jsonl --site shop --dry-run",
      "import xao shop.jsonl --site shop --templates xao/templates --templates xao/projects/shop/templates",
    )
    .action(async (file: string, flags: XaoFlags) => {
      // The importer uses the rules of several services, which no other command should wait for.
      const { importXao } = await import("./import.js");
      await importXao(cli, file, flags);
    });
}
