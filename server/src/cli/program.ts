import { VERSION } from "../api/version.js";
import { addBackup, addRestore } from "./backup.js";
import { addConfig } from "./config/commands.js";
import { addContent } from "./content/commands.js";
import { addFonts } from "./fonts.js";
import { addImages } from "./images/commands.js";
import { addKeys } from "./keys.js";
import { addMirrors } from "./mirrors.js";
import { addObjects } from "./objects/commands.js";
import { addPages } from "./pages/commands.js";
import { addSecrets } from "./secrets.js";
import { Command } from "./shell/command.js";
import { addConnectionOptions } from "./shell/connection.js";
import { Cli, type CliHost } from "./shell/context.js";
import { EXIT_CODES_HELP, reportFailure, UsageError } from "./shell/failures.js";
import { printableLines } from "./shell/terminal.js";
import { addSites } from "./sites.js";
import { addTemplates } from "./templates.js";
import { addTypes } from "./types/command.js";
import { addUsers } from "./users/commands.js";
import { addUserTypes } from "./users/types.js";
import { addImport } from "./xao/command.js";

/** Each function adds one group of commands. */
const GROUPS: ((program: Command, cli: Cli) => void)[] = [
  addServe,
  addObjects,
  addSites,
  addKeys,
  addUsers,
  addUserTypes,
  addConfig,
  addTypes,
  addImages,
  addFonts,
  addContent,
  addTemplates,
  addImport,
  addPages,
  addMirrors,
  addBackup,
  addRestore,
  addSecrets,
];

/** Runs one command line, and returns its exit code. It touches the process only through `host`. */
export async function run(host: CliHost): Promise<number> {
  const { program, cli } = createProgram(host);
  try {
    await program.parseAsync(host.args, { from: "user" });
    return cli.exitCode;
  } catch (error) {
    return reportFailure(cli, error);
  } finally {
    cli.close();
  }
}

export function createProgram(host: CliHost): { program: Command; cli: Cli } {
  const program = new Command("plinth");
  const cli = new Cli(host, () => program.opts());
  program
    .description("Runs a Plinth server, or manages a running one.")
    .version(VERSION)
    .option("--json", "print JSON Lines, and errors as JSON")
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => host.stdout.write(text),
      writeErr: (text) => host.stderr.write(printableLines(text)),
      // Commander also throws the error, which is then reported like any other failure.
      outputError: () => {},
    })
    .examples("sites list", "images convert *.jpg --width 720 --out-dir small")
    .addHelpText("after", EXIT_CODES_HELP);
  addConnectionOptions(program);
  for (const add of GROUPS) add(program, cli);
  return { program, cli };
}

/** This command exists only for the help text: main.ts runs a valid `plinth serve` itself. */
function addServe(program: Command): void {
  program
    .command("serve")
    .description("run the server; its settings are PLINTH_… environment variables")
    .option("--dev", "send no mail, and print each message with its links")
    .option("--force", "allow --dev on a database that has sent real mail, or with NODE_ENV=production")
    .configureHelp({ showGlobalOptions: false })
    .addHelpText("after", "\nExample:\n  PLINTH_GRPC_ADDRESS=127.0.0.1:50052 PLINTH_DATA_DIR=./data plinth serve")
    .action(() => {
      throw new UsageError(
        "serve takes only --dev, or --dev --force. Its settings are environment variables, such as PLINTH_GRPC_ADDRESS.",
      );
    });
}
