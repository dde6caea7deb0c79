import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { repeated, wholeNumber } from "../shell/options.js";
import type { ServeFlags } from "./serve.js";

const EXIT_DELAY_MS = 1000;

export function addPages(program: Command, cli: Cli): void {
  const pages = program.command("pages").description("serve a site's pages over HTTP").examples("pages serve");

  pages
    .command("serve")
    .description("serve the site's templates and static files, until Ctrl-C")
    .option("--listen <host:port>", "the address to listen on; port 0 takes any free one", "127.0.0.1:8000")
    .option("--static <folder>", "a folder whose files are all public; may be repeated", repeated)
    .option("--project <folder>", "an XAO project's folder, for maptodir mappings and images among its templates")
    .option("--objects <file>", "a JavaScript module whose default export has your own objects")
    .option("--trusted-proxies <count>", "how many proxies add to X-Forwarded-For", wholeNumber(0, 100), 0)
    .option("--trusted-origin <origin>", "another origin whose forms may post here; may be repeated", repeated)
    .option("--base-path <path>", "the folder that the site is served beneath, such as /shop")
    .option("--max-body-bytes <count>", "the size limit of a posted form (default: 1 MiB)", wholeNumber(1))
    .examples("pages serve --site shop --static public", "pages serve --project old/shop --objects objects.mjs")
    .action(async (flags: ServeFlags) => {
      const { servePages } = await import("./serve.js");
      // The owner's module may hold timers or connections, which would keep the process running.
      await servePages(cli, flags).finally(() => setTimeout(() => cli.host.exit?.(), EXIT_DELAY_MS).unref());
    });
}
