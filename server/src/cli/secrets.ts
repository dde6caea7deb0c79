import { paginate } from "#sdk";
import type { Command } from "./shell/command.js";
import type { Cli } from "./shell/context.js";

export function addSecrets(program: Command, cli: Cli): void {
  program
    .command("secrets")
    .description("show how the server's secrets are used, and whether an old one can be removed")
    .examples("secrets")
    .action(() =>
      cli.printTable(paginate(cli.plinth.installation.listSecrets, {}, "secrets"), {
        ID: ({ id }) => id,
        SERVERS: ({ sealingServerCount, openingServerCount }) =>
          `${sealingServerCount} seal, ${openingServerCount} open`,
        STORED: ({ storedValueCounts }) => Object.values(storedValueCounts).reduce((sum, count) => sum + count, 0),
        "LAST SEALED": ({ lastSealTime }) => lastSealTime,
        "LAST OPENED": ({ lastOpenTime }) => lastOpenTime,
        "CAN GO": ({ removable }) => (removable ? "yes" : "no"),
      }),
    );
}
