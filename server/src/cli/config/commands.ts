// The commands' work is loaded on demand, as it brings the descriptors and the server's checks with it.
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import type { ApplyFlags } from "./apply.js";
import type { PullFlags } from "./pull.js";

export const DEFAULT_FILE = "plinth.config.json";

const sectionNames = (text: string, earlier: string[] = []) => [...earlier, ...text.split(",")];

export function addConfig(program: Command, cli: Cli): void {
  const config = program
    .command("config")
    .description("keep a site's definitions, content types, user types and settings in one file")
    .examples("config pull --site development", "config apply --site production");
  const command = (name: string, description: string, dash: string) =>
    config
      .command(name)
      .description(description)
      .argument("[file]", `the config file; "-" is standard ${dash}`, DEFAULT_FILE)
      .option("--only <sections>", "only these sections, such as definitions,userTypes", sectionNames);

  command("pull", "write the site's settings to the file, without its secrets", "output")
    .option("--force", "replace a file that has comments, or cannot be read")
    .examples("config pull")
    .action(async (file: string, flags: PullFlags) => (await import("./pull.js")).pull(cli, file, flags));

  command("diff", "show what apply would change; the exit code is 1 if there is anything", "input")
    .examples("config diff --site production")
    .action(async (file: string, flags: ApplyFlags) => (await import("./apply.js")).diff(cli, file, flags));

  command("apply", "show the plan, and make the site match the file", "input")
    .option("--drop", "also drop what the file leaves out; objects, entries and their values stay")
    .option("--dry-run", "make every check, and change nothing")
    .examples("config apply --dry-run", "config apply --only definitions --drop")
    .action(async (file: string, flags: ApplyFlags) => (await import("./apply.js")).apply(cli, file, flags));
}
