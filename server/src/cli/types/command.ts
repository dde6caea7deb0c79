import { DEFAULT_FILE } from "../config/commands.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import type { TypesFlags } from "./write.js";

export function addTypes(program: Command, cli: Cli): void {
  program
    .command("types")
    .description("write TypeScript types for the site's collections and content types")
    .option("--from [file]", `read a config file, and call no server (default: ${DEFAULT_FILE})`)
    .option("-o, --out <file>", "write to this file in place of standard output")
    .examples("types -o src/plinth-types.ts", "types --from -o src/plinth-types.ts")
    .action(async (flags: TypesFlags) => {
      const from = flags.from === true ? DEFAULT_FILE : flags.from;
      await (await import("./write.js")).writeTypes(cli, from, flags.out);
    });
}
