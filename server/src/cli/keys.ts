import type { Command } from "commander";
import { type ApiKey, paginate } from "#sdk";
import type { Cli } from "./shell/context.js";
import { examples, instant, repeated } from "./shell/options.js";

export function addKeys(program: Command, cli: Cli): void {
  const keys = program
    .command("keys")
    .description("create, list and revoke a site's API keys")
    .addHelpText("after", examples("keys list --site shop"));

  keys
    .command("create")
    .description("make a key, and print its secret, which is shown only once")
    .requiredOption(
      "--scope <scopes>",
      "what it may do, such as objects:read; repeat it, or join several by commas",
      repeated,
    )
    .option("--label <text>", "a note for people")
    .option("--expires <time>", "a time with its zone, or a span such as 30d (default: with the calling key)", instant)
    .addHelpText("after", examples("keys create --site shop --scope images:use,content:read --expires 30d > shop.key"))
    .action(async ({ scope, label, expires }: { scope: string[]; label?: string; expires?: Date }) => {
      const scopes = scope.flatMap((list) => list.split(",")).map((one) => one.trim());
      const { apiKey, secret } = await cli.plinth.sites.createApiKey({ scopes, label, expireTime: expires });
      await cli.print({ ...apiKey, secret }, secret);
      if (!cli.json) cli.note(`Created the key ${apiKey?.id}. Its secret is not shown again.`);
    });

  keys
    .command("list")
    .description("list the site's keys, oldest first")
    .option("--all", "revoked and expired ones too")
    .addHelpText("after", examples("keys list --site shop --all"))
    .action(({ all }: { all?: boolean }) =>
      cli.printTable(paginate(cli.plinth.sites.listApiKeys, { includeEnded: all }, "apiKeys"), {
        ID: (key) => key.id,
        STATE: stateOf,
        EXPIRES: (key) => key.expireTime ?? "never",
        SCOPES: (key) => key.scopes.join(","),
        LABEL: (key) => key.label,
      }),
    );

  keys
    .command("current")
    .description("show the key in use: its server, site and scopes")
    .addHelpText("after", examples("keys current --key-file shop.key"))
    .action(async () => {
      const caller = await cli.plinth.sites.getCaller({});
      await cli.print({ address: cli.address, ...caller }, [
        `Server  ${cli.address}, version ${caller.serverVersion}`,
        `Site    ${caller.site}`,
        `Key     ${caller.apiKey ? `${caller.apiKey.id} ${caller.apiKey.label}`.trim() : "the root key"}`,
        `Scopes  ${caller.scopes.join(", ")}`,
      ]);
    });

  keys
    .command("revoke")
    .description("end a key")
    .argument("<id>", "as `keys list` shows it")
    .addHelpText("after", examples("keys revoke --site shop ID"))
    .action(async (id: string) => {
      await cli.plinth.sites.revokeApiKey({ id });
      await cli.print({ revoked: id }, `Revoked the key ${id}.`);
    });
}

function stateOf({ revokeTime, expireTime }: ApiKey): string {
  if (revokeTime) return "revoked";
  return expireTime && expireTime.getTime() <= Date.now() ? "expired" : "valid";
}
