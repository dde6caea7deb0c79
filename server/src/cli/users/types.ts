import { type PlinthError, PutUserTypeRequest, paginate, type UserType } from "#sdk";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { UsageError, withAdvice } from "../shell/failures.js";
import { etag } from "../shell/options.js";
import { readRequest, requestJson } from "../shell/proto-json.js";
import { readText } from "../shell/text-files.js";

const putJson = () => requestJson("Identity/PutUserType", PutUserTypeRequest);

interface PutFlags {
  replace?: boolean;
  etag?: string;
}

export function addUserTypes(program: Command, cli: Cli): void {
  const types = program
    .command("user-types")
    .description("list, get, put and delete user types")
    .examples("user-types get user > user.json", "user-types put user.json");

  types
    .command("list")
    .description("list the site's user types")
    .examples("user-types list")
    .action(() => listTypes(cli));

  types
    .command("get")
    .description("print a user type as JSON, which put takes; its peppers and client secrets are left out")
    .argument("[name]", "the user type", "user")
    .option("--etag", "print only its etag, for put --etag")
    .examples("user-types get member")
    .action(async (name: string, flags: { etag?: boolean }) => {
      const { userType, etag } = await cli.plinth.identity.getUserType({ name });
      await (flags.etag ? cli.print({ etag }, etag) : cli.printObject((await jsonWriter())(userType)));
    });

  types
    .command("put")
    .description("create a user type, or replace all its settings")
    .argument("<file>", 'a UserType in JSON, as grpcurl takes it; "-" is standard input')
    .option("--replace", "drop the settings that the file leaves out")
    .option("--etag <etag>", "drop them only if the type still has this etag", etag)
    .examples("user-types put member.json")
    .action((file: string, flags: PutFlags) => putType(cli, file, flags));

  types
    .command("set-secret")
    .description("set the client secret of a login provider")
    .argument("<name>", "the user type")
    .argument("<provider>", "the provider's name in that type")
    .argument("<file>", 'the secret, or for Apple the .p8 file; "-" is standard input')
    .examples("user-types set-secret user google google-secret.txt")
    .action((name: string, provider: string, file: string) => setSecret(cli, name, provider, file));

  types
    .command("delete")
    .description('delete a user type; its user objects stay, and "user" returns to its built-in settings')
    .argument("<name>", "the user type")
    .option("--delete-credentials", "with its users' passwords and logins; this cannot be undone")
    .examples("user-types delete member")
    .action((name: string, flags: { deleteCredentials?: boolean }) => deleteType(cli, name, flags.deleteCredentials));
}

/** The SDK's own shape of a duration or a filter is not one that `put` would take back. */
async function jsonWriter() {
  const { format } = await putJson();
  return (userType: UserType | undefined) => format({ userType, etag: "", replace: false }).userType;
}

async function listTypes(cli: Cli): Promise<void> {
  const types = paginate(cli.plinth.identity.listUserTypes, {}, "userTypes");
  if (cli.json) {
    const jsonOf = await jsonWriter();
    for await (const type of types) await cli.printObject(jsonOf(type));
    return;
  }
  await cli.printTable(types, {
    NAME: (type) => type.name,
    COLLECTION: (type) => type.collection,
    LOGIN: (type) => type.loginFields.map(({ field }) => field).join(","),
    "SIGN-UP": (type) => (type.openSignup ? "open" : "closed"),
  });
}

async function putType(cli: Cli, file: string, { replace, etag }: PutFlags): Promise<void> {
  const { parse } = await putJson();
  const request = await readRequest(cli, file, "a user type", (userType) => parse({ userType }));
  const advise = ({ message, metadata: { name, dropped } }: PlinthError) =>
    dropped
      ? `The user type ${name} would lose ${dropped}. Keep that in the file, or add --replace to drop it.`
      : message;
  const { userType } = await withAdvice(cli.plinth.identity.putUserType({ ...request, replace, etag }), advise);
  await cli.print((await jsonWriter())(userType), `Stored the user type ${userType?.name}.`);
}

async function setSecret(cli: Cli, name: string, providerName: string, file: string): Promise<void> {
  const secret = (await readText(file, cli.host)).trim();
  if (!secret) throw new UsageError(`${file === "-" ? "Standard input" : file} is empty.`);
  const { userType, etag } = await cli.plinth.identity.getUserType({ name });
  const provider = userType.providers.find((one) => one.name === providerName);
  if (!provider) throw new UsageError(`The user type ${name} has no provider ${providerName}.`);
  provider.clientSecret = secret;
  await cli.plinth.identity.putUserType({ userType, etag });
  await cli.print({ userType: name, provider: providerName }, `Stored the client secret of ${providerName}.`);
}

async function deleteType(cli: Cli, name: string, deleteCredentials: boolean | undefined): Promise<void> {
  const advice = `The user type ${name} has users, who would lose their passwords. Add --delete-credentials to do so.`;
  await withAdvice(cli.plinth.identity.deleteUserType({ name, deleteCredentials }), () => advice);
  const text = name === "user" ? "The user type user has its built-in settings." : `Deleted the user type ${name}.`;
  await cli.print({ deleted: name }, text);
}
