import { InvalidArgumentError } from "commander";
import { type ApiKey, PlinthError, paginate } from "#sdk";
import type { Command } from "./shell/command.js";
import type { Cli } from "./shell/context.js";
import { UsageError } from "./shell/failures.js";
import { instant, repeated, wholeNumber } from "./shell/options.js";

interface CreateFlags {
  scope: string[];
  path?: string[];
  label?: string;
  expires?: Date;
  rate?: number;
  burst?: number;
}

const MADE_KEYS = { revoke: "MADE_KEYS_REVOKE", keep: "MADE_KEYS_KEEP" } as const;
const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600 };

export function addKeys(program: Command, cli: Cli): void {
  const keys = program
    .command("keys")
    .description("create, show, list and revoke a site's API keys")
    .examples("keys list --site shop");

  keys
    .command("create")
    .description("make a key, and print its secret, which is shown only once")
    .requiredOption(
      "--scope <scopes>",
      "what it may do, such as objects:read; repeat it, or join several by commas",
      repeated,
    )
    .option(
      "--path <path>",
      "a collection or subtree that its object scopes are limited to; may be repeated (default: the calling key's)",
      repeated,
    )
    .option("--label <text>", "a description of the key")
    .option(
      "--expires <time>",
      "a time with its zone, or a span such as 30d (default: when the calling key expires)",
      instant,
    )
    .option(
      "--rate <calls>",
      "its rate limit, such as 50/s, 30/m or 100/h (default: the calling key's, or the server's)",
      callsPerSecond,
    )
    .option("--burst <calls>", "how many calls may come at once (default: a second's worth)", wholeNumber(1))
    .examples("keys create --site shop --scope images:use,content:read --expires 30d > shop.key")
    .action(async ({ scope, path: paths, label, expires, rate, burst }: CreateFlags) => {
      if (burst && !rate) throw new UsageError("--burst needs --rate.");
      const rateLimit = rate ? { callsPerSecond: rate, burst } : undefined;
      const scopes = scope.flatMap((list) => list.split(",")).map((one) => one.trim());
      const { apiKey, secret } = await cli.plinth.sites.createApiKey({
        scopes,
        paths,
        label,
        expireTime: expires,
        rateLimit,
      });
      await cli.print({ ...apiKey, secret }, secret);
      if (!cli.json) cli.note(`Created the key ${apiKey?.id}. Its secret is not shown again.`);
    });

  keys
    .command("list")
    .description("list the site's keys, oldest first")
    .option("--all", "include revoked and expired keys")
    .examples("keys list --site shop --all")
    .action(({ all }: { all?: boolean }) =>
      cli.printTable(paginate(cli.plinth.sites.listApiKeys, { includeEnded: all }, "apiKeys"), {
        ID: (key) => key.id,
        STATE: stateOf,
        EXPIRES: (key) => key.expireTime ?? "never",
        RATE: rateOf,
        SCOPES: (key) => key.scopes.join(","),
        PATHS: pathsOf,
        LABEL: (key) => key.label,
      }),
    );

  keys
    .command("get")
    .description("show a key, without its secret")
    .argument("<id>", "as `keys list` shows it")
    .examples("keys get --site shop ID")
    .action(async (id: string) => {
      const { apiKey } = await cli.plinth.sites.getApiKey({ id });
      await cli.printObject(apiKey);
    });

  keys
    .command("current")
    .description("show the key in use: its server, site and scopes")
    .examples("keys current --key-file shop.key")
    .action(async () => {
      const caller = await cli.plinth.sites.getCaller({});
      await cli.print({ address: cli.address, ...caller }, [
        `Server  ${cli.address}, version ${caller.serverVersion}`,
        `Site    ${caller.site}`,
        `Key     ${caller.apiKey ? `${caller.apiKey.id} ${caller.apiKey.label}`.trim() : "the root key"}`,
        `Rate    ${rateOf(caller.apiKey)}`,
        `Scopes  ${caller.scopes.join(", ")}`,
        `Paths   ${pathsOf(caller.apiKey)}`,
      ]);
    });

  keys
    .command("revoke")
    .description("revoke a key")
    .argument("<id>", "as `keys list` shows it")
    .choice(
      "--made-keys <choice>",
      "what to do with the keys that it created; required if there are any",
      Object.keys(MADE_KEYS),
    )
    .examples("keys revoke --site shop ID --made-keys revoke")
    .action((id: string, { madeKeys }: { madeKeys?: keyof typeof MADE_KEYS }) => revoke(cli, id, madeKeys));
}

async function revoke(cli: Cli, id: string, choice: keyof typeof MADE_KEYS | undefined): Promise<void> {
  const request = { id, madeKeys: choice && MADE_KEYS[choice] };
  const { madeKeyIds } = await cli.plinth.sites.revokeApiKey(request).catch((error) => {
    if (!(error instanceof PlinthError && error.metadata.key_ids)) throw error;
    throw new UsageError(
      `The key ${id} made keys that are still valid, such as ${error.metadata.key_ids}. Add --made-keys revoke or --made-keys keep.`,
    );
  });
  const outcome = choice === "keep" ? "Kept" : "Revoked";
  const lines = madeKeyIds.map((made) => `${outcome} the key ${made}, which descends from it.`);
  await cli.print({ revoked: id, madeKeys: choice, madeKeyIds }, [`Revoked the key ${id}.`, ...lines]);
}

function callsPerSecond(text: string): number {
  const [, calls, unit = "s"] = /^(\d+(?:\.\d+)?)(?:\/([smh]))?$/.exec(text) ?? [];
  if (Number(calls) > 0) return Number(calls) / (UNIT_SECONDS[unit] as number);
  throw new InvalidArgumentError(
    "It must be a number of calls above 0 in a second, minute or hour: 50/s, 30/m, 100/h.",
  );
}

function rateOf(key: ApiKey | undefined): string {
  if (!key?.rateLimit) return "unlimited";
  const { callsPerSecond, burst, apiKeyId } = key.rateLimit;
  return `${Number(callsPerSecond.toPrecision(7))}/s, burst ${burst}${apiKeyId === key.id ? "" : `, shared with ${apiKeyId}`}`;
}

const pathsOf = (key: ApiKey | undefined): string => key?.paths.join(", ") || "all";

function stateOf({ revokeTime, expireTime }: ApiKey): string {
  if (revokeTime) return "revoked";
  return expireTime && expireTime.getTime() <= Date.now() ? "expired" : "valid";
}
