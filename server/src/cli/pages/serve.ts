// `plinth pages serve` runs the SDK's page handler on Node's HTTP server.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { pathToFileURL } from "node:url";
import type { ServerRequest } from "srvx";
import { toNodeHandler } from "srvx/node";
import { type PageHandlerOptions, pageHandler } from "#sdk";
import { isXaoProject } from "../folders/xao-project.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { checkConfig, checkKey, checkStoredTemplates } from "./checks.js";
import { staticFiles } from "./static-files.js";

export interface ServeFlags {
  listen: string;
  static?: string[];
  project?: string;
  objects?: string;
  trustedProxies: number;
  trustedOrigin?: string[];
  basePath?: string;
  maxBodyBytes?: number;
}

const SIGNALS = ["SIGINT", "SIGTERM"];
const GRACE_MS = 10_000;

const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

export async function servePages(cli: Cli, flags: ServeFlags): Promise<void> {
  const [, host, port] = /^\[?(.+?)\]?:(\d{1,5})$/.exec(flags.listen) ?? [];
  if (!host || Number(port) > 65_535)
    throw new UsageError("--listen must be a host and a port, such as 127.0.0.1:8000.");
  const { handler, objects } = await createHandler(cli, flags);
  const caller = await checkKey(cli);
  const maxBytes = Math.floor((caller.limits.message_bytes ?? 0) / 2);
  if (flags.maxBodyBytes && flags.maxBodyBytes > maxBytes)
    throw new UsageError(`--max-body-bytes can be at most ${maxBytes}, half of the server's message_bytes.`);
  const server = createServer(toNodeHandler(handler) as RequestListener);
  await once(server.listen(Number(port), host), "listening").catch((error) => {
    throw new UsageError(`Cannot listen on ${flags.listen}: ${messageOf(error)}. Give another address with --listen.`);
  });
  const { promise: stopped, stop } = stopSignal();
  for (const name of SIGNALS) cli.host.signals?.on(name, stop);
  try {
    const url = `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
    await checkConfig(cli, caller, flags, url);
    await checkStoredTemplates(cli, caller, objects);
    await cli.print({ site: caller.site, url }, `Serving ${caller.site} at ${url}`);
    await stopped;
  } finally {
    await close(server);
    for (const name of SIGNALS) cli.host.signals?.off(name, stop);
  }
}

function stopSignal(): { promise: Promise<void>; stop: () => void } {
  let stop = () => {};
  const promise = new Promise<void>((resolve) => {
    stop = resolve;
  });
  return { promise, stop };
}

/** Lets the requests that are under way finish, for up to GRACE_MS. */
async function close(server: Server): Promise<void> {
  const closed = once(server.close(), "close");
  const sweeper = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await closed;
  clearInterval(sweeper);
  clearTimeout(deadline);
}

async function createHandler(cli: Cli, flags: ServeFlags) {
  const folders = await Promise.all((flags.static ?? []).map((given) => folder(cli, "--static", given)));
  const project = folders.find(isXaoProject);
  if (project) throw new UsageError(`--static would publish the code and secrets in ${project}. Give it as --project.`);
  const options: PageHandlerOptions = {
    ...(flags.objects && (await loadModule(cli, flags.objects))),
    staticFiles: staticFiles(folders, flags.project && (await folder(cli, "--project", flags.project))),
    remoteAddress: (request) => (request as ServerRequest).ip,
    trustedProxies: flags.trustedProxies,
    trustedOrigins: flags.trustedOrigin ?? [],
    basePath: flags.basePath ?? "",
    ...(flags.maxBodyBytes && { maxBodyBytes: flags.maxBodyBytes }),
    onError(error, { method, url }) {
      // The query is left out, as old sites put passwords there.
      const [time, path, message] = [new Date().toISOString(), new URL(url).pathname, messageOf(error)];
      cli.note(`${time} ${method} ${path} failed: ${message}`, { time, method, path, error: { message } });
    },
  };
  const { plinth } = cli;
  try {
    return { handler: pageHandler(plinth, options), objects: Object.keys(options.objects ?? {}) };
  } catch (error) {
    throw new UsageError(`Cannot serve: ${messageOf(error)}.`);
  }
}

async function folder(cli: Cli, flag: string, given: string): Promise<string> {
  const path = cli.path(given);
  if (!(await stat(path).catch(() => undefined))?.isDirectory())
    throw new UsageError(`${flag} ${given} is not a folder.`);
  return path;
}

async function loadModule(cli: Cli, file: string): Promise<PageHandlerOptions> {
  if (!existsSync(cli.path(file))) throw new UsageError(`Cannot load ${file}: there is no such file.`);
  const module = await import(pathToFileURL(cli.path(file)).href).catch((error) => {
    // Node leaves a module's syntax error without its place.
    const advice = error instanceof SyntaxError ? `. \`node ${file}\` shows the line.` : "";
    throw new UsageError(`Cannot load ${file}: ${messageOf(error)}${advice}`);
  });
  const { default: defaults, prepare, ...named } = module;
  // An object's name starts with a capital, which leaves other names for the module's own use.
  const objects = {
    ...Object.fromEntries(
      Object.entries(named).filter(([name, value]) => /^[A-Z]/.test(name) && typeof value === "function"),
    ),
    ...defaults,
  };
  if (!prepare && !Object.keys(objects).length)
    throw new UsageError(`${file} exports no objects. Write: export default { Price: (args, page) => "…" }`);
  return { objects, prepare };
}
