import { addImportFlags } from "../records/flags.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { repeated } from "../shell/options.js";
import { importUsers } from "./import.js";
import { addUserManagement } from "./manage.js";
import { SOURCES } from "./sources/index.js";

const COLUMNS = `
The columns id, password_hash, disabled, email_verified, totp_secret, backup_code_digests
and identities are about the account. All others become the user's fields. The exports of
Django, WordPress, Firebase, Auth0, Supabase and better-auth are read as they are.`;

export function addUsers(program: Command, cli: Cli): void {
  const users = program
    .command("users")
    .description("import, list, invite, disable and delete users")
    .examples("users import users.csv", "users list");
  const command = users
    .command("import")
    .description("import users from CSV, JSON Lines or .xlsx; after a failure it can be run again")
    .argument("<file>", "or - for standard input")
    .option("--user-type <name>", "its legacy_schemes say which old hashes are known", "user")
    .choice("--from <system>", "whose export the file is (default: by its columns and hashes)", [
      ...Object.keys(SOURCES),
      "plain",
    ])
    .option("--join <file>", "that system's second table, with the users' links, hashes or roles")
    .option("--firebase-config <file>", "holds the Firebase project's password hash parameters")
    .option("--email-verified", "mark every address as confirmed, where the old system checked them all")
    .option("--id-column <name>", 'holds the ids (default: "id", or else ids are made from the login names)')
    .option("--hash-field <name>", "the column that holds the password hashes (default: password_hash)")
    .option(
      "--disable-by <name>",
      "a column such as blocked or is_active that says who may not log in; repeatable",
      repeated,
    )
    .option("-n, --dry-run", "check the file against the server, and store nothing")
    .addHelpText("after", COLUMNS)
    .examples("users import users.csv", "users import old.jsonl --user-type member --hash-field password")
    .action((file, flags) => importUsers(cli, file, flags));
  addImportFlags(command, "for users that exist; replacing one ends its sessions");
  addUserManagement(users, cli);
}
