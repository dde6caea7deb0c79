import { addImportFlags } from "../records/flags.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { repeated } from "../shell/options.js";
import { importUsers } from "./import.js";

const COLUMNS = `
The columns id, password_hash, disabled, email_verified, totp_secret and backup_code_digests
are about the account. All others become the user's fields.`;

export function addUsers(program: Command, cli: Cli): void {
  const command = program
    .command("users")
    .description("import users with their old password hashes")
    .examples("users import users.csv")
    .command("import")
    .description("import users from CSV, JSON Lines or .xlsx; after a failure it can be run again")
    .argument("<file>", "or - for standard input")
    .option("--user-type <name>", "its legacy_schemes say which old hashes are known", "user")
    .option("--id-column <name>", 'holds the ids (default: "id", or else ids are made from the login names)')
    .option("--hash-field <name>", "the column that holds the password hashes (default: password_hash)")
    .option(
      "--disable-by <name>",
      "a column such as blocked or is_active that says who may not log in; repeatable",
      repeated,
    )
    .option("-n, --dry-run", "only check the file; fields are checked when they are stored")
    .addHelpText("after", COLUMNS)
    .examples("users import users.csv", "users import old.jsonl --user-type member --hash-field password")
    .action((file, flags) => importUsers(cli, file, flags));
  addImportFlags(command, "for users that exist; replacing one ends its sessions");
}
