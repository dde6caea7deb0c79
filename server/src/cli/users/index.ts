import type { Command } from "commander";
import { addReadFlags } from "../records/index.js";
import { existingFlag } from "../records/storing.js";
import type { Cli } from "../shell/context.js";
import { examples, repeated } from "../shell/options.js";
import { type ImportFlags, importUsers } from "./import.js";

const COLUMNS = `
The columns id, password_hash, disabled, email_verified, totp_secret and backup_code_digests
are about the account. All others become the user's fields.
`;

export function addUsers(program: Command, cli: Cli): void {
  const command = program
    .command("users")
    .description("import users with their old password hashes")
    .addHelpText("after", examples("users import users.csv"))
    .command("import")
    .description("import users from CSV or JSON Lines; those that exist are left, so it can be run again")
    .argument("<file>", "or - for standard input")
    .option("--user-type <name>", "its legacy_schemes say which old hashes are known", "user")
    .option("--id-column <name>", 'holds the ids (default: "id", or else ids are made from the login names)')
    .option("--hash-field <name>", "the column that holds the password hashes (default: password_hash)")
    .option("--drop <name>", "leave this column out; may be repeated", repeated)
    .option(
      "--keep <name>",
      "store this column as a field, though it is named like a password; may be repeated",
      repeated,
    )
    .addOption(existingFlag("for users that exist; replacing one ends its sessions"))
    .option("-n, --dry-run", "only read the file; hashes and fields are checked when they are stored")
    .addHelpText(
      "after",
      COLUMNS + examples("users import users.csv", "users import old.jsonl --user-type member --hash-field password"),
    );
  addReadFlags(command).action((file: string, flags: ImportFlags) => importUsers(cli, file, flags));
}
