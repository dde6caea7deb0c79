import type { Command } from "../shell/command.js";
import { encoding, repeated } from "../shell/options.js";

/** Adds `pull` or `push` with the options that all of them have. */
export function folderCommand(group: Command, direction: "pull" | "push", deletes: string): Command {
  const target = direction === "pull" ? "in the folder" : "on the server";
  const command = group
    .command(direction)
    .argument("<folder>", "one file for each text")
    .option("-n, --dry-run", "show what would be done, and change nothing")
    .option("--delete", deletes)
    .option("--force", `overwrite what has been changed ${target}`)
    .option("--only <path>", "just this file or subfolder; may be repeated", repeated);
  if (direction === "pull") return command;
  return command
    .option("--keep-crlf", "send CRLF line ends as they are, not as LF")
    .option("--encoding <name>", "the encoding of files without a byte-order mark (default: UTF-8)", encoding);
}
