import { readFile } from "node:fs/promises";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";

const SCRIPT = new URL("../../../assets/xao/dump.pl", import.meta.url);

export function addDumpScript(group: Command, cli: Cli): void {
  group
    .command("xao-script")
    .description("print the Perl script that dumps an XAO site; it needs no server")
    .examples("import xao-script > dump.pl")
    .action(async () => cli.write(await readFile(SCRIPT)));
}
