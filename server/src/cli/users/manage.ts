// These commands list users, and change one at a time.
import { hasReason, paginate } from "#sdk";
import { isRecord } from "../../lib/json/is-record.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { CliError, UsageError } from "../shell/failures.js";
import { jsonOption } from "../shell/text-files.js";

type Flags = { userType: string };

export function addUserManagement(users: Command, cli: Cli): void {
  const command = (name: string, description: string) =>
    users.command(name).description(description).option("--user-type <name>", "the type of user", "user");
  const onUser = (name: string, description: string) =>
    command(name, description).argument("<user>", "an id or a login name").option("--id", "take <user> only as an id");

  command("list", "list users with the state of their accounts")
    .option("--where <filter>", "a filter on the users' fields")
    .examples("users list", `users list --where 'role == "admin"'`)
    .action((flags: Flags & { where?: string }) => list(cli, flags));

  for (const [name, description] of [
    ["disable", "end a user's sessions, and refuse their logins"],
    ["enable", "let a disabled user log in again"],
  ] as const) {
    onUser(name, description)
      .examples(`users ${name} ann@example.com`)
      .action(async (user: string, flags: Flags) => {
        const [userId, disabled] = [await findId(cli, user, flags), name === "disable"];
        await cli.plinth.identity.setUserDisabled({ userType: flags.userType, userId, disabled });
        await cli.print({ userId, disabled }, `${disabled ? "Disabled" : "Enabled"} the user ${userId}.`);
      });
  }

  onUser("delete", "delete a user with their credentials and sessions; this cannot be undone")
    .option("-r, --recursive", "with the objects beneath the user")
    .examples("users delete ann@example.com")
    .action(async (user: string, flags: Flags & { recursive?: boolean }) => {
      const userId = await findId(cli, user, flags);
      await cli.plinth.identity.deleteUser({ userType: flags.userType, userId, recursive: flags.recursive });
      await cli.print({ deleted: userId }, `Deleted the user ${userId}.`);
    });

  command("invite", "create a user without a password, and mail them a link that logs them in")
    .argument("<email>", "the user's address")
    .option("--fields <json>", "the new user's other fields, or @FILE")
    .option("--locale <tag>", "the locale of the mail")
    .examples(`users invite ann@example.com --fields '{"name": "Ann"}'`)
    .action(async (email: string, flags: Flags & { fields?: string; locale?: string }) => {
      const { userType, locale } = flags;
      const fields = flags.fields === undefined ? {} : jsonOption("--fields", flags.fields, cli.host.cwd);
      if (!isRecord(fields)) throw new UsageError("--fields takes a JSON object.");
      const { user } = await cli.plinth.identity.inviteUser({ userType, email, fields, locale });
      await cli.print({ userId: user?.id }, `Invited ${email} as the user ${user?.id}.`);
    });
}

async function list(cli: Cli, { userType, where }: Flags & { where?: string }): Promise<void> {
  const { identity } = cli.plinth;
  const { loginFields, emailField } = (await identity.getUserType({ name: userType })).userType;
  const names = [...loginFields.map(({ field }) => field), emailField];
  const filter = where === undefined ? undefined : { kind: { $case: "expression" as const, value: { text: where } } };
  await cli.printTable(paginate(identity.listUsers, { userType, filter }, "accounts"), {
    ID: ({ user }) => user?.id,
    NAME: ({ user }) => names.map((name) => user?.fields?.[name]).find(Boolean),
    STATE: (account) => (account.disabled ? "disabled" : account.lockExpireTime ? "locked" : "active"),
    CONFIRMED: (account) => (account.emailVerified ? "yes" : "no"),
    CREDENTIALS: ({ hasPassword, hasImportedHash, providers, passkeyCount, totpEnabled }) =>
      [
        hasPassword && (hasImportedHash ? "imported-hash" : "password"),
        ...providers,
        passkeyCount && "passkey",
        totpEnabled && "totp",
      ]
        .filter(Boolean)
        .join(","),
    "LAST LOGIN": ({ lastLoginTime }) => lastLoginTime,
  });
}

/** One user may have chosen another's id as a login name, so both are looked up. */
async function findId(cli: Cli, given: string, { userType, id }: Flags & { id?: boolean }): Promise<string> {
  const find = async ($case: "userId" | "name") => {
    try {
      return (await cli.plinth.identity.getUser({ userType, user: { $case, value: given } })).account.user?.id;
    } catch (error) {
      if (hasReason(error, "NOT_FOUND") || hasReason(error, "FIELD_INVALID")) return undefined;
      throw error;
    }
  };
  if (id) return given;
  const [byId, byName] = [await find("userId"), await find("name")];
  if (byId && byName && byId !== byName)
    throw new CliError(`"${given}" is one user's id, and the login name of the user ${byName}. Give an id with --id.`);
  // If nobody is found, the call that follows reports it.
  return byName ?? given;
}
