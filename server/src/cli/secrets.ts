import type { Command } from "commander";
import type { Cli } from "./shell/context.js";
import { examples } from "./shell/options.js";

export function addSecrets(program: Command, cli: Cli): void {
  program
    .command("secrets")
    .description("show how the server's secrets are used, and whether an old one can go")
    .addHelpText("after", examples("secrets"))
    .action(async () => {
      const { secrets } = await cli.plinth.installation.listSecrets({});
      await cli.printTable(secrets, {
        ID: ({ id }) => id,
        SERVERS: ({ sealingServers, openingServers }) => `${sealingServers} seal, ${openingServers} open`,
        STORED: ({ storedValues }) => Object.values(storedValues).reduce((sum, count) => sum + count, 0),
        "LAST SEALED": ({ lastSealTime }) => lastSealTime,
        "LAST OPENED": ({ lastOpenTime }) => lastOpenTime,
        "CAN GO": ({ removable }) => (removable ? "yes" : "no"),
      });
    });
}
