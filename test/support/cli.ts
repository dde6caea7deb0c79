import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Readable, Writable } from "node:stream";
import { run } from "../../server/dist/cli/program.js";
import { newFolder, newSite, ROOT_KEY, scratch, sharedAddress } from "./plinth.ts";

function collector(isTTY) {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      chunks.push(chunk);
      done();
    },
  });
  return Object.assign(stream, { isTTY, bytes: () => Buffer.concat(chunks) });
}

/**
 * Runs the command line in this process, by default with the root key on the shared server.
 * `args` is a list, or a string that is split at spaces. Returns `code`, `stdout`, `stderr`, standard output as `bytes`,
 * and both streams as JSON Lines: `json` and `errors`.
 */
export async function runCli(args, { env = {}, cwd = scratch, stdin = "", tty = false, ...streams } = {}) {
  const [stdout, stderr] = [collector(tty), collector(tty)];
  const code = await run({
    args: typeof args === "string" ? args.split(" ") : args,
    env: { PLINTH_GRPC_ADDRESS: sharedAddress, PLINTH_ROOT_KEY: ROOT_KEY, ...env },
    cwd,
    stdin: Readable.from([Buffer.from(stdin)], { objectMode: false }),
    stdout,
    stderr,
    ...streams,
  });
  const lines = (stream) =>
    String(stream.bytes())
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  const result = { code, stdout: String(stdout.bytes()), stderr: String(stderr.bytes()) };
  return Object.defineProperties(result, {
    bytes: { get: () => stdout.bytes() },
    json: { get: () => lines(stdout) },
    errors: { get: () => lines(stderr) },
  });
}

/** Creates a site, and a folder with these files. `plinth` is the site's client, and `cli` runs a command on both. */
export async function newWorkspace(files = {}) {
  const [plinth, folder] = [await newSite(), newFolder()];
  const write = (name, data) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), data);
  };
  for (const [name, data] of Object.entries(files)) write(name, data);
  const cli = (args, options = {}) =>
    runCli(args, { cwd: folder, ...options, env: { PLINTH_SITE: plinth.site, ...options.env } });
  return { plinth, folder, write, cli };
}
