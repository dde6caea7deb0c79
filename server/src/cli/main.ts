#!/usr/bin/env node
import { StartupError } from "../errors.js";
import { VERSION } from "../version.js";

const USAGE = `Usage: plinth <command>

Commands:
  serve        Run the server. Its settings are PLINTH_… environment variables.

Options:
  --help       Show this text.
  --version    Show the version.`;

const args = process.argv.slice(2);
if (args.includes("--help") || args.includes("-h")) console.log(USAGE);
else if (args.includes("--version")) console.log(VERSION);
else if (args.join(" ") === "serve") {
  const { serve } = await import("./serve.js");
  await serve().catch((error) => {
    // A system error, such as EACCES, names its cause and its path.
    console.error(error instanceof StartupError || error.syscall ? `Plinth cannot start. ${error.message}` : error);
    process.exit(1);
  });
} else {
  console.error(`${args.length ? `Unknown command: ${args.join(" ")}` : "No command given."}\n\n${USAGE}`);
  process.exitCode = 2;
}
