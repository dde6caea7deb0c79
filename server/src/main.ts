#!/usr/bin/env node
// The server and the client commands each load only their own code. The commands are listed in cli/program.ts.
const args = process.argv.slice(2);

async function serve(options: { dev: boolean; force: boolean }): Promise<void> {
  const [{ StartupError }, { startApp }, command] = await Promise.all([
    import("./api/errors.js"),
    import("./app.js"),
    import("./cli/serve.js"),
  ]);
  await command.serve(startApp, options).catch((error) => {
    // A system error, such as EACCES, names its cause and its path.
    console.error(error instanceof StartupError || error.syscall ? `Plinth cannot start. ${error.message}` : error);
    process.exit(1);
  });
}

const [dev, force] = [args.includes("--dev"), args.includes("--force")];
const words = args.filter((arg) => !(dev && ["--dev", "--force"].includes(arg)));
if (words.join(" ") === "serve") await serve({ dev, force });
else {
  const { run } = await import("./cli/program.js");
  const { env, stdin, stdout, stderr } = process;
  process.exitCode = await run({
    args,
    env,
    cwd: process.cwd(),
    stdin,
    stdout,
    stderr,
    signals: process,
    exit: () => process.exit(),
  });
}
